import { tf } from "./tf.ts";
import { type Params, toWeights, type Weights } from "./weights.ts";

/** A loss on held-out rows, which picks the weights to keep and can end training early. */
export interface Validation {
  /** The steps between checks. The last step is always checked. */
  readonly every: number;
  /** Training stops after this many checks in a row without a new lowest loss. */
  readonly patience: number;
  loss(params: Params): tf.Scalar;
}

/** The weights with the lowest validation loss so far. */
export interface Best {
  readonly weights: Weights;
  readonly loss: number;
  readonly checksSince: number;
}

/** Keeps the best weights of a run, and says when to give up on better ones. */
export class EarlyStop {
  readonly #validation: Validation;
  best?: Best;

  constructor(validation: Validation, best?: Best) {
    this.#validation = validation;
    this.best = best;
  }

  /** Measures the present weights. True if patience has run out. */
  async check(learnt: Params, frozen: Params): Promise<boolean> {
    const tensor = tf.tidy(() => tf.clone(this.#validation.loss({ ...frozen, ...learnt })));
    const [loss] = await tensor.data().finally(() => tensor.dispose());
    if (loss < (this.best?.loss ?? Infinity)) {
      this.best = { weights: await toWeights(learnt), loss, checksSince: 0 };
      return false;
    }
    if (!this.best) return false;
    this.best = { ...this.best, checksSince: this.best.checksSince + 1 };
    return this.best.checksSince >= this.#validation.patience;
  }
}
