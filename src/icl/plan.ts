/** The options of the `profit` method, and the settings that its two presets give them. */
import { choice, integer, orWord, real, type ValuesOf } from "../detector/options.ts";
import { orPreset, override, PRESET, type Preset } from "../detector/presets.ts";
import { CHILD_FORMS, type ChildForm } from "./network/hypernetwork.ts";
import { TASK_KINDS, TASK_SIZE, type TaskKind } from "./proxy/tasks.ts";

/** The options of the `profit` method. */
export const OPTIONS = {
  preset: PRESET,
  child: orPreset(
    choice("the classifier's parts: written by the network, closed-form, or both", CHILD_FORMS),
  ),
  steps: orPreset(
    integer("steps of fine-tuning; 0 uses the pre-trained network as it is", 0, 0, 1e6),
  ),
  residuals: orPreset(
    integer(
      "steps of fine-tuning the input layer, which adds residuals; 0 leaves it out",
      0,
      0,
      1e6,
    ),
  ),
  batch: orPreset(integer("proxy targets in a step of fine-tuning", 1, 1, 1024)),
  tasks: orPreset(
    choice("proxy tasks with a few labels of a rare class, or the paper's bins", TASK_KINDS),
  ),
  taskRows: integer(
    "the most rows of a proxy task; the fewest is half that",
    TASK_SIZE.taskRows,
    16,
    4096,
  ),
  supportShare: real(
    "the share of a task's rows in its support set",
    TASK_SIZE.supportShare,
    0.25,
    0.95,
  ),
  rate: orPreset(real("the first learning rate of fine-tuning", 1, 1e-7, 1)),
  consistency: orPreset(
    real("the weight of the loss that makes two views of a row agree", 0, 0, 100),
  ),
  supports: orPreset(integer("support sets, whose scores are averaged", 1, 1, 256)),
  normals: orPreset(
    orWord(
      integer("unlabelled rows that each support set takes as normal", 1, 1, 1024),
      "balanced",
    ),
  ),
  pool: orPreset(
    choice("draw those from all rows, or from a forest's most ordinary 80%", ["random", "iforest"]),
  ),
};

/** The values of the `profit` method's options. */
export type ProfitValues = ValuesOf<typeof OPTIONS>;

/** Every setting of a fit. The options say what each means. */
export interface Plan {
  readonly child: ChildForm;
  readonly steps: number;
  readonly residuals: number;
  readonly batch: number;
  readonly tasks: TaskKind;
  readonly rate: number;
  readonly consistency: number;
  readonly supports: number;
  /** `balanced` is as many as there are labelled anomalies. */
  readonly normals: number | "balanced";
  readonly pool: "random" | "iforest";
}

const PLANS: Readonly<Record<Preset, Plan>> = {
  fast: {
    child: "both",
    steps: 20,
    residuals: 300,
    batch: 4,
    tasks: "rare",
    rate: 2e-4,
    consistency: 1,
    supports: 8,
    normals: 128,
    pool: "random",
  },
  paper: {
    child: "generated",
    steps: 25_600,
    residuals: 0,
    batch: 64,
    tasks: "bins",
    rate: 3e-5,
    consistency: 20,
    supports: 1,
    normals: "balanced",
    pool: "iforest",
  },
};

/**
 * The settings of the chosen preset, with any that `values` give in their place. Where the
 * hypernetwork is not tuned, the input layer is trained only if `residuals` asks for it.
 */
export function planOf(values: ProfitValues): Plan {
  const untuned = values.steps === 0 || values.child === "fixed";
  return override({ ...PLANS[values.preset], ...untuned && { residuals: 0 } }, values);
}
