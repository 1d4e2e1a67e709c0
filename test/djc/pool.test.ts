import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { dispatch } from '../../bench/families/index.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { float32s, float64s, int32s, uint8s } from '../../src/djc/pool.js';

const ownsBuffer = (array) => array.buffer.byteLength === array.byteLength;
const arraysIn = (value) =>
  ArrayBuffer.isView(value)
    ? [value]
    : value && typeof value === 'object'
      ? Object.values(value).flatMap(arraysIn)
      : [];

test('pooled arrays of any kinds and lengths start as zeros and never overlap', () => {
  const request = fc.tuple(fc.constantFrom(float64s, float32s, int32s, uint8s), fc.nat(2500));
  const property = fc.property(fc.array(request, { maxLength: 60, size: 'max' }), (requests) => {
    const arrays = requests.map(([make, length], k) => {
      const array = make(length);
      expect([array.length, array.some(Boolean)]).toEqual([length, false]);
      return array.fill(k + 1);
    });
    expect(arrays.filter((array, k) => array.some((value) => value !== k + 1))).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a pooled array is a copy of its values', () => {
  const values = float64s([1.5, -Infinity]);
  const copy = float64s(values);
  values[0] = 0;
  expect([...copy]).toEqual([1.5, -Infinity]);
  expect(() => int32s(-1)).toThrow(RangeError);
});

test('a problem, which users may keep by the thousand, holds no pooled array', () => {
  const arrays = arraysIn(problemFromJson(dispatch(1, 1)));
  expect(arrays.length).toBeGreaterThan(10);
  expect(arrays.filter((array) => !ownsBuffer(array))).toEqual([]);
});
