import type { Screen } from "../core/screen.ts";
import type { ScreenName } from "../core/state.ts";
import { CHANGES } from "./changes/keys.ts";
import { ChangesView } from "./changes/view.tsx";
import { COLUMNS } from "./columns/keys.ts";
import { ColumnsView } from "./columns/view.tsx";
import { COMPARE } from "./compare/keys.ts";
import { CompareView } from "./compare/view.tsx";
import { DUPLICATES } from "./duplicates/keys.ts";
import { DuplicatesView } from "./duplicates/view.tsx";
import { FILES, READING } from "./files/keys.ts";
import { FilesView, ReadingView } from "./files/view.tsx";
import { METHOD } from "./method/keys.ts";
import { MethodView } from "./method/view.tsx";
import { PROBLEMS } from "./problems/keys.ts";
import { ProblemsView } from "./problems/view.tsx";
import { ROW } from "./row/keys.ts";
import { RowView } from "./row/view.tsx";
import { ROWS } from "./rows/keys.ts";
import { RowsView } from "./rows/view.tsx";
import { TRAINING } from "./training/keys.ts";
import { TrainingView } from "./training/view.tsx";
import { VALUES } from "./values/keys.ts";
import { ValuesView } from "./values/view.tsx";

/** Each screen is only ever shown in a state of the kind that it takes. */
export const SCREENS = {
  files: { ...FILES, View: FilesView },
  reading: { ...READING, View: ReadingView },
  columns: { ...COLUMNS, View: ColumnsView },
  method: { ...METHOD, View: MethodView },
  training: { ...TRAINING, View: TrainingView },
  compare: { ...COMPARE, View: CompareView },
  problems: { ...PROBLEMS, View: ProblemsView },
  changes: { ...CHANGES, View: ChangesView },
  duplicates: { ...DUPLICATES, View: DuplicatesView },
  values: { ...VALUES, View: ValuesView },
  rows: { ...ROWS, View: RowsView },
  row: { ...ROW, View: RowView },
} as Readonly<Record<ScreenName, Screen>>;
