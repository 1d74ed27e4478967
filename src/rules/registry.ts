import { filled } from "./cells/filled.ts";
import { garbled } from "./cells/garbled.ts";
import { invalid } from "./cells/invalid.ts";
import { notation } from "./cells/notation.ts";
import { pattern } from "./cells/pattern.ts";
import { placeholder } from "./cells/placeholder.ts";
import { sign } from "./cells/sign.ts";
import { spelling } from "./cells/spelling.ts";
import { symbols } from "./cells/symbols.ts";
import { words } from "./cells/words.ts";
import type { CellRuleType, RelationType } from "./contract.ts";
import { dependency } from "./dependency/dependency.ts";
import { formula } from "./formula/formula.ts";
import { order } from "./order.ts";
import { presence } from "./presence.ts";

/** The rules about one column, by their names in a model file. The first to report a cell has it. */
export const CELL_RULES: Readonly<Record<string, CellRuleType>> = {
  placeholder,
  invalid,
  notation,
  sign,
  garbled,
  symbols,
  spelling,
  words,
  pattern,
  filled,
};

/** The rules about several columns, by their names in a model file, in the order of learning. */
export const RELATIONS: Readonly<
  Record<string, RelationType<{ readonly columns: readonly string[] }>>
> = { formula, dependency, order, presence };
