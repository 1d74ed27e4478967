/** @deprecated Import from multiple_testing.ts. */
export {
  anyRejects as anyObjects,
  rowsForRule as rowsForObjections,
  ruleHolds as objectionsHold,
} from "./multiple_testing.ts";
