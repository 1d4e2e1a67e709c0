/**
 * A model is made of expressions, and an expression can name its model. So that imports run one way, the type of the
 * model is left open here, and `model.ts` fills it in.
 */
export interface Owner {}

/** `Model`, for the files that it is built from. */
export type OwningModel = Owner extends { model: infer Model } ? Model : never;
