import { characters } from "./cells/characters.ts";
import { coerced } from "./cells/coerced.ts";
import { dummy } from "./cells/dummy.ts";
import { filled } from "./cells/filled.ts";
import { frequency } from "./cells/frequency.ts";
import { garbled } from "./cells/garbled.ts";
import { invalid } from "./cells/invalid.ts";
import { known } from "./cells/known.ts";
import { notation } from "./cells/notation.ts";
import { placeholder } from "./cells/placeholder.ts";
import { range } from "./cells/range.ts";
import { scale } from "./cells/scale.ts";
import { shape } from "./cells/shape.ts";
import { sign } from "./cells/sign.ts";
import { spelling } from "./cells/spelling.ts";
import { symbols } from "./cells/symbols.ts";
import { variants } from "./cells/variants.ts";
import { words } from "./cells/words.ts";
import { containment } from "./containment.ts";
import type { CellRuleType, RelationType } from "./contract.ts";
import { dependency } from "./dependency/dependency.ts";
import { formula } from "./formula/formula.ts";
import { order } from "./order.ts";
import { presence } from "./presence.ts";
import { regression } from "./regression.ts";
import { withinGroup } from "./within_group.ts";
import { balance } from "./rows/balance.ts";
import type { TableRuleType } from "./rows/breach.ts";
import { follows } from "./rows/follows.ts";
import { rising } from "./rows/rising.ts";
import { shares } from "./rows/shares.ts";
import { step } from "./rows/step.ts";
import { stuck } from "./rows/stuck.ts";
import { totals } from "./rows/totals.ts";
import { unitChange } from "./rows/unit_change.ts";

/** The rules about one column, by their names in a model file and among the judge's inputs. */
export const CELL_RULES: Readonly<Record<string, CellRuleType>> = {
  placeholder,
  invalid,
  notation,
  sign,
  garbled,
  symbols,
  spelling,
  words,
  filled,
  range,
  shape,
  characters,
  frequency,
  variants,
  coerced,
  scale,
  known,
  dummy,
};

/** Likewise the rules about several columns, in the order of learning. */
export const RELATIONS: Readonly<Record<string, RelationType>> = {
  formula,
  dependency,
  order,
  presence,
  containment,
  regression,
  withinGroup,
};

/** The rules that read other rows. Of two that doubt one cell, the earlier is heard. */
export const TABLE_RULES: Readonly<Record<string, TableRuleType>> = {
  shares,
  totals,
  balance,
  unitChange,
  rising,
  step,
  follows,
  stuck,
};
