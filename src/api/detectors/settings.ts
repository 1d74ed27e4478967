/**
 * The options of the five main methods, as types. Each is `method.option` of `--set`, whose ranges
 * `methods()` gives. One that is left out follows the `preset`. A test holds these types to the
 * methods' own declarations.
 *
 * @module
 */

/** What every main method takes. */
export interface PresetSettings {
  /** Settings tuned for speed, which is the default, or the paper's own. */
  readonly preset?: "fast" | "paper";
}

/** How a network is trained. */
export interface TrainingSettings extends PresetSettings {
  /** Training steps. */
  readonly steps?: number;
  /** Passes over the training rows, unless `steps` is set. */
  readonly epochs?: number;
  /** Rows in a step. */
  readonly batch?: number;
  /** The highest learning rate. */
  readonly rate?: number;
  /** How the learning rate changes. */
  readonly schedule?: "one-cycle" | "constant" | "cosine" | "exponential" | "step";
  /** The share of the rate that `exponential` and `step` end at. */
  readonly decay?: number;
  /** The share of training after which `step` lowers the rate. */
  readonly decayAt?: number;
  /** The optimiser's weight decay. */
  readonly weightDecay?: number;
}

/** What noise evaluation, DRL and MIVAE share. */
export interface NetworkSettings extends TrainingSettings {
  /** Units in each hidden layer. */
  readonly width?: number;
  /** Divide numbers by a quarter of their range, or by their standard deviation. */
  readonly scaling?: "range" | "standard";
}

/** Settings for {@linkcode noiseEvaluation}. */
export interface NoiseEvaluationSettings extends NetworkSettings {
  /** The architecture. */
  readonly network?: "mlp" | "resmlp";
  /** Dense layers of `mlp`, or residual blocks of `resmlp`. */
  readonly layers?: number;
  /** The kind of noise. */
  readonly type?:
    | "gaussian"
    | "laplace"
    | "uniform"
    | "rayleigh"
    | "gamma1"
    | "gamma3"
    | "poisson"
    | "salt-pepper"
    | "bernoulli";
  /** The largest standard deviation of the noise: σ_max in the paper. */
  readonly level?: number;
  /** How many levels of noise each row mixes: m in the paper. */
  readonly bands?: number;
  /** For each noisy copy of a row, the share of its cells that get noise. */
  readonly ratios?: readonly number[];
  /** How far one more copy moves the way that rows differ. */
  readonly shifts?: number;
  /** The share of cells that one more copy takes from other rows. */
  readonly swaps?: number;
  /** The level of noise in a single cell of one more copy. */
  readonly spikes?: number;
  /** How a row's outputs become its score: g in the paper. */
  readonly aggregate?: "rms" | "mean" | "max" | "min" | "median";
}

/** Settings for {@linkcode drl}. */
export interface DrlSettings extends NetworkSettings {
  /** Basis vectors that normal rows are mixed from: K in the paper. */
  readonly bases?: number;
  /** The weight of the separation loss: λ₁ in the paper. */
  readonly separation?: number;
  /** The weight of the alignment loss: λ₂ in the paper. */
  readonly alignment?: number;
  /** Dense layers in the feature extractor, and in the weight learner. */
  readonly layers?: number;
}

/** Settings for {@linkcode mivae}. */
export interface MivaeSettings extends NetworkSettings {
  /** Columns to judge together, such as `money:x1+x2;size:x3+x4`. A matrix's first column is `x1`. */
  readonly groups?: string;
  /** How many groups the other columns form, by correlation: M in the paper. */
  readonly autoGroups?: number;
  /** Size of the latent code. */
  readonly latent?: number;
  /** The hidden layers of the sub-encoders, each as a multiple of `width`. */
  readonly layers?: readonly number[];
  /** The hidden layers of the decoder, each as a multiple of `width`. */
  readonly decoderLayers?: readonly number[];
  /** Draws of the latent code that a row's score averages: L in the paper. */
  readonly samples?: number;
  /** The weight of the KL term; higher keeps less detail. */
  readonly kl?: number;
  /** The reconstruction error, or a test that also finds rows that are too likely. */
  readonly score?: "error" | "dose" | "combined";
}

/** Settings for {@linkcode surjectiveFlow}. */
export interface SurjectiveFlowSettings extends TrainingSettings {
  /** What makes a row odd; `dose` and `combined` also catch rows that are too likely. */
  readonly score?: "likelihood" | "dose" | "combined" | "spem";
  /** For `spem`, the noise on a wholly unfamiliar row, in column ranges. */
  readonly perturbation?: number;
  /** Whether some layers drop columns; `paper` is the published ten-layer flow. */
  readonly architecture?: "surjective" | "bijective" | "paper";
  /** How a layer maps each column; `mixed` uses splines where they are cheap. */
  readonly map?: "mixed" | "spline" | "affine";
  /** What a column's map depends on: the columns before it, or the other half. */
  readonly conditioner?: "autoregressive" | "coupling";
  /** Columns of noise to pair each row with, in an augmented flow. */
  readonly augment?: number;
  /** Columns of noise to append after each of the first two layers. */
  readonly growth?: number;
  /** The least noise added in training, in quarters of a column's range. */
  readonly smoothing?: number;
  /** Layers of the flow; in an augmented flow, pairs of them. */
  readonly layers?: number;
  /** The layers that drop columns, counted from 1. */
  readonly surjections?: readonly number[];
  /** The share of the columns that a surjection drops. */
  readonly reduction?: number;
  /** Units in each hidden layer of a layer's network. */
  readonly width?: number;
  /** Hidden layers in a layer's network. */
  readonly depth?: number;
  /** Bins of a spline. */
  readonly bins?: number;
  /** A spline covers this many standard deviations each way. */
  readonly bound?: number;
}

/** Settings for {@linkcode profit}. */
export interface ProfitSettings extends PresetSettings {
  /** The classifier's parts: written by the network, closed-form, or both. */
  readonly child?: "both" | "generated" | "fixed";
  /** Steps of fine-tuning; 0 uses the pre-trained network as it is. */
  readonly steps?: number;
  /** Steps of fine-tuning the input layer, which adds residuals; 0 leaves it out. */
  readonly residuals?: number;
  /** Proxy targets in a step of fine-tuning. */
  readonly batch?: number;
  /** Proxy tasks with a few labels of a rare class, or the paper's bins. */
  readonly tasks?: "rare" | "bins";
  /** The most rows of a proxy task; the fewest is half that. */
  readonly taskRows?: number;
  /** The share of a task's rows in its support set. */
  readonly supportShare?: number;
  /** The first learning rate of fine-tuning. */
  readonly rate?: number;
  /** The weight of the loss that makes two views of a row agree: λ_JS in the paper. */
  readonly consistency?: number;
  /** Support sets, whose scores are averaged. */
  readonly supports?: number;
  /** Unlabelled rows that each support set takes as normal; `balanced` is one for each anomaly. */
  readonly normals?: number | "balanced";
  /** Draw those from all rows, or from the most ordinary 80% by an isolation forest. */
  readonly pool?: "random" | "iforest";
}
