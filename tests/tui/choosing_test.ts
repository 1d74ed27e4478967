import assert from "node:assert/strict";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import { methods } from "../../src/ensemble/methods.ts";
import { applyEdits, EMPTY_REVIEW } from "../../src/review/review.ts";
import { commandOf } from "../../src/tui/table/command.ts";
import { browsed } from "../../src/tui/screens/files/keys.ts";
import { settingsOf } from "../../src/tui/screens/method/settings.ts";
import { statusesOf } from "../../src/tui/screens/columns/status.ts";
import { moveTo } from "../../src/tui/core/state.ts";
import { progressed, secondsLeft, trainingAt } from "../../src/tui/screens/training/state.ts";
import { finish } from "../../src/work.ts";
import { Random } from "../../src/stats/random.ts";
import { opened, pick, play, spoiltSales } from "./support.ts";

const START = await opened(spoiltSales());
const command = ({ choices }) => commandOf("t.csv", choices).slice(1).join(" ");
const onColumn = (state, name) => moveTo(state, state.source.names.indexOf(name));
const onSetting = (state, name) =>
  moveTo(state, settingsOf(state.choices).findIndex((setting) => setting.name === name));

Deno.test("Enter with no change asks for the default scan", () => {
  const state = play(START, "enter");
  assert.deepEqual([state.tasks, command(state)], [[{ kind: "scan" }], ""]);
});

Deno.test("each choice of columns is a flag of scan, and making it again takes it back", () => {
  for (
    const [column, key, flag] of [
      ["city", " ", "--exclude city"],
      ["city", "i", "--id city"],
      ["country", "C", "--context country"],
    ]
  ) {
    const once = play(onColumn(START, column), key);
    assert.equal(command(once), flag);
    assert.equal(command(play(onColumn(once, column), key)), "");
  }
  assert.equal(
    command(pick(play(onColumn(START, "quantity"), "T"), "category")),
    "--role quantity=category",
  );
  assert.equal(command(play(onColumn(play(START, "A"), "total"), " ")), "--columns total");
});

Deno.test("a context column is no longer context once it is left out", () => {
  const grouped = play(onColumn(START, "country"), "C");
  assert.equal(command(grouped), "--context country");
  assert.equal(command(play(grouped, " ")), "--exclude country");
});

Deno.test("turning on a column that cannot be scored as it is asks for a role", () => {
  assert.equal(command(pick(play(onColumn(START, "ref"), " "), "category")), "--role ref=category");
});

Deno.test("a role that the cells cannot have, and a scan of no column, are refused", () => {
  const words = pick(play(onColumn(START, "city"), "T"), "number");
  assert.deepEqual([command(words), words.message.warning], ["", true]);
  const none = play(START, "A", "enter");
  assert.deepEqual([none.tasks, none.message.warning], [[], true]);
});

Deno.test("whatever keys are pressed, the screen shows what a scan then does", () => {
  const random = new Random(1);
  let state = START;
  for (let step = 0; step < 300; step++) {
    state = play(state, random.pick(["j", "j", "k", "g", " ", "i", "C", "T", "2", "5", "A"]));
    const statuses = statusesOf(state);
    if (!statuses.some(({ use }) => use === "scored")) continue;
    const { columns, id } = finish(chooseColumns(state.source.table, state.choices));
    assert.deepEqual(
      statuses.map(({ role, use }) => [role, use !== "left out" && use !== "id"]),
      columns.map(({ role, used }) => [role, used]),
    );
    assert.equal(statuses.find(({ use }) => use === "id")?.name ?? null, id);
  }
});

Deno.test("the method screen offers every method, and the options of those that vote", () => {
  for (const { name, options } of methods().slice(1)) {
    const names = settingsOf({ method: [name] }).map((setting) => setting.name);
    assert(names.includes(name));
    assert.deepEqual(
      names.filter((own) => own.includes(".")),
      options.map((own) => `${name}.${own.name}`),
    );
  }
});

Deno.test("the first-choice methods come first, and the others after the settings of the run", () => {
  const settings = settingsOf({});
  const main = methods().filter(({ group }) => group === "main").map(({ name }) => name);
  assert.deepEqual(settings.slice(0, main.length).map(({ name }) => name), main);
  assert.deepEqual([...new Set(settings.map(({ group }) => group))], [
    "Method",
    "Run",
    "Others",
    "Options",
  ]);
});

Deno.test("Space gathers methods to vote, and Enter on another scans with that one", () => {
  const knn = play(onSetting(play(START, "tab"), "knn"), " ");
  assert.equal(command(play(onSetting(knn, "iforest"), " ")), "--method knn,iforest");
  assert.equal(command(play(knn, " ")), "");
  const alone = play(onSetting(knn, "iforest"), "enter");
  assert.deepEqual([command(alone), alone.tasks], ["--method iforest", [{ kind: "scan" }]]);
});

Deno.test("an option takes only what it declares, and goes when its method does", () => {
  const forest = play(onSetting(play(START, "tab"), "iforest"), " ");
  const wrong = play(onSetting(forest, "iforest.trees"), " ", ..."-3", "enter");
  assert.match(wrong.dialog.error, /takes an integer/);
  const set = play(wrong, "home", "delete", "end", "7", "enter");
  assert.equal(command(set), "--method iforest --set iforest.trees=37");
  assert.equal(
    command(play(onSetting(play(onSetting(set, "knn"), " "), "iforest"), " ")),
    "--method knn",
  );
});

Deno.test("a method that needs labels gets the verdicts, or says that it needs them", () => {
  const screen = onSetting(play(START, "tab"), "profit");
  const refused = play(screen, "enter");
  assert.deepEqual([refused.tasks, command(refused)], [[], ""]);
  assert.match(refused.message.text, /mark an anomaly/);
  const { review } = applyEdits(EMPTY_REVIEW, [{ kind: "verdict", row: 7, value: "anomaly" }]);
  const judged = { ...screen, decisions: { ...screen.decisions, review } };
  assert.equal(command(play(judged, " ")), "--method profit --labels sales.verdicts.csv");
});

Deno.test("the reference is picked from the table's folder, and the device from a menu", () => {
  const asked = play(onSetting(play(START, "tab"), "reference"), " ");
  assert.deepEqual(asked.tasks, [{ kind: "browse", path: "." }]);
  const folder = { path: ".", entries: [{ name: "clean.csv", bytes: 1 }] };
  const chosen = play(browsed(asked, folder), "enter");
  assert.equal(chosen.screen, "method");
  assert.equal(
    command(pick(play(onSetting(chosen, "device"), " "), "cpu")),
    "--reference clean.csv --device cpu",
  );
});

Deno.test("the time left follows a member's own pace, not its wait for a worker", () => {
  const report = (step, loss?) => ({
    phase: "fit",
    method: "m",
    step,
    steps: 100,
    loss,
    device: "cpu",
  });
  let training = progressed(trainingAt(0, "columns"), report(0), 0);
  training = progressed(training, report(10, 2), 9000);
  assert.equal(secondsLeft(training.members.get("m"), 9000), undefined);
  training = progressed(training, report(20, 1), 10_000);
  assert.equal(secondsLeft(training.members.get("m"), 10_500), 7.5);
  assert.deepEqual(training.members.get("m").losses, [[0.1, 2], [0.2, 1]]);
});
