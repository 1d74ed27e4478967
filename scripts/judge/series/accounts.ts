/** Numbers that build on the row before: running totals and balances. */
import { fixed, logUniform, type Scenario } from "./sheet.ts";

/** A meter, a count of cases or a height. Meters are replaced, and counts are revised. */
export const runningTotal: Scenario = (sheet, random) => {
  const order = random.pick(["time", "time", "time", "counter", "file"]);
  const runs = sheet.runs(logUniform(random, 5, 600), order !== "file");
  if (order === "time") sheet.times(runs);
  if (order === "counter") sheet.count(runs);
  for (let column = random.integer(2); column >= 0; column--) {
    const [step, decimals] = [logUniform(random, 1, 500), random.pick([0, 0, 0, 1, 2])];
    const [spread, idle] = [
      logUniform(random, 0.1, 1),
      sheet.happens(0.3) ? random.uniform(0, 0.5) : 0,
    ];
    const resets = sheet.happens(0.25) ? logUniform(random, 0.002, 0.03) : 0;
    const [write, head] = [fixed(decimals), logUniform(random, 1, 300)];
    const { clean, dirty } = sheet.fill(`total ${column}`, runs, (run) => {
      let total = step * head * random.uniform(0.7, 1.3);
      const rate = step * Math.exp(random.normal() / 3);
      return run.map(() => {
        if (sheet.happens(resets)) total *= random.pick([0, 0, random.uniform(0.5, 0.95)]);
        return write(total += sheet.happens(idle) ? 0 : rate * Math.exp(spread * random.normal()));
      });
    });
    for (const [run, at] of sheet.faults(runs)) {
      const [own, before] = [clean[run[at]], +clean[run[at - 1]]];
      const fall = (): string => write(Math.max(0, before - step * logUniform(random, 0.3, 30)));
      dirty[run[at]] = random.pick([
        fall,
        fall,
        () => write(before * random.uniform(0.5, 0.99)),
        () => sheet.mistyped(own),
        () => write(+own * random.pick([10, 0.1, 0])),
      ])();
    }
  }
};

/** An account or a stock. Its amounts are signed, in two columns, or typed by a third. */
export const ledger: Scenario = (sheet, random) => {
  const order = random.pick(["time", "counter", "counter", "file"]);
  const runs = sheet.runs(
    sheet.happens(0.6) ? sheet.rows : logUniform(random, 10, 200),
    order !== "file",
  );
  if (order === "time") sheet.times(runs);
  if (order === "counter") sheet.count(runs);
  const [size, decimals] = [logUniform(random, 10, 2000), random.pick([0, 2, 2])];
  const [write, credits] = [fixed(decimals), random.pick([0.05, 0.2, 0.5, 1])];
  const amounts = Array.from({ length: sheet.rows }, () => {
    const amount = size * Math.exp(random.normal());
    return +write(
      sheet.happens(credits) ? 1 + amount * (credits < 1 ? 1 / credits - 1 : 1) : -1 - amount,
    );
  });
  const form = credits < 1 ? random.pick(["signed", "signed", "split", "typed"]) : "signed";
  const parts = form === "split"
    ? [1, -1].map((sign) =>
      sheet.add(
        sign > 0 ? "in" : "out",
        amounts.map((own) => sign * own > 0 ? write(sign * own) : ""),
      )
    )
    : [sheet.add("amount", amounts.map((own) => write(form === "typed" ? Math.abs(own) : own)))];
  if (form === "typed") sheet.add("type", amounts.map((own) => own > 0 ? "credit" : "debit"));
  // Some accounts are settled now and then, and start again from nothing.
  const settles = sheet.happens(0.15) ? 0.02 : 0;
  const balance = sheet.fill("balance", runs, (run) => {
    let total = +write(size * random.uniform(5, 100));
    return run.map((row) => write(total = (sheet.happens(settles) ? 0 : total) + amounts[row]));
  });
  const opening = sheet.happens(0.25) &&
    sheet.add("opening", balance.clean.map((text, row) => write(+text - amounts[row])));
  for (const [run, at] of sheet.faults(runs)) {
    const row = run[at];
    const amount = parts.find(({ clean }) => clean[row] !== "")!;
    if (opening && settles === 0 && sheet.happens(0.5)) {
      // The whole row starts from a wrong figure, and so do those after it.
      const error = +sheet.mistyped(opening.clean[row]) - +opening.clean[row];
      for (const later of run.slice(at)) {
        for (const { clean, dirty } of [opening, balance]) {
          dirty[later] = write(+dirty[later] + error);
          if (later !== row || dirty !== opening.dirty) clean[later] = write(+clean[later] + error);
        }
      }
      continue;
    }
    const { clean, dirty } = sheet.happens(0.4) ? balance : amount;
    dirty[row] = random.pick([
      () => sheet.mistyped(clean[row]),
      () => write(+clean[row] + size * random.uniform(0.05, 2)),
      () => write(form === "signed" && dirty !== balance.dirty ? -clean[row] : 10 * +clean[row]),
    ])();
  }
};
