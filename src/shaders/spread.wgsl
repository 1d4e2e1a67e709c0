// The two half-steps for one LP with a shift, with a thread for each line. src/gpu/spread/matrix.ts lays out the matrix,
// and src/gpu/spread/runner.ts the vectors. Slots are the columns, then the rows, then the pieces of long lines.

struct Sweep {
  first: u32,
  end: u32,
  columns: u32,
  lines: u32,
  tau: f32,
  sigma: f32,
  // Halpern's weight on the reflected point. The anchor is the origin, and adds nothing.
  keep: f32,
}

@group(0) @binding(0) var<uniform> sweep: Sweep;
// For each slot, where its entries begin and how many they are. Then the entries: a slot, and the bits of a value.
@group(0) @binding(1) var<storage, read> matrix: array<vec2u>;
@group(0) @binding(2) var<storage, read_write> vectors: array<f32>;

fn at(vector: u32, slot: u32) -> u32 {
  return vector * sweep.lines + slot;
}

fn product(slot: u32) -> f32 {
  let line = matrix[slot];
  var sum = 0.0;
  for (var k = 0u; k < line.y; k++) {
    let entry = matrix[line.x + k * SLICE_LINES];
    sum += bitcast<f32>(entry.y) * vectors[at(MOVING, entry.x)];
  }
  return sum;
}

@compute @workgroup_size(GRID_THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let slot = sweep.first + id.y * groups.x * GRID_THREADS + id.x;
  if slot >= sweep.end {
    return;
  }
  let sum = product(slot);
  if slot >= sweep.lines {
    vectors[at(MOVING, slot)] = sum;
    return;
  }

  let now = vectors[at(MEAN, slot)];
  let given = vectors[at(GIVEN, slot)];
  let lower = vectors[at(LOWER, slot)];
  let upper = vectors[at(UPPER, slot)];
  let isColumn = slot < sweep.columns;
  var next = given;
  if isColumn {
    next = min(max(now + sweep.tau * (sum - given), lower), upper);
  } else {
    // Written so that an infinite side is only ever compared, and a slack row's dual is exactly the one given.
    let shifted = sum + (given - now) / sweep.sigma;
    let side = min(max(shifted, lower), upper);
    next = select(now + sweep.sigma * (side - sum), given, shifted >= lower && shifted <= upper);
  }
  let reflected = 2 * next - now;
  vectors[at(LATEST, slot)] = next;
  vectors[at(MEAN, slot)] = sweep.keep * reflected;
  vectors[at(MOVING, slot)] = select(sweep.keep * reflected, reflected, isColumn);
}
