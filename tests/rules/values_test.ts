// The evidence about variants, damage and known kinds of value, before the judge weighs it.
import assert from "node:assert/strict";
import { toTable } from "../../src/io/rows.ts";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import { CELL_RULES } from "../../src/rules/registry.ts";
import { ParsedTable } from "../../src/schema/parsed_table.ts";
import { finish } from "../../src/work.ts";
import { check, rowsOf, word } from "./support.ts";

const tableOf = (rows) => {
  const table = toTable(rows.map((row, at) => ({ ...row, x: at % 2 })));
  return new ParsedTable(table, finish(chooseColumns(table, {})).ruleSpecs);
};
const times = (count, text) => Array(count).fill(text);

/** By value, the evidence that one rule gives about the first column of `later`. */
function evidenceOf(type, rows, later = rows) {
  const [name] = Object.keys(rows[0]);
  const table = tableOf(rows);
  const column = table.column(name);
  const data = CELL_RULES[type].learn(column, table, false);
  const specs = [{ ...column.spec, vocabulary: column.vocabulary }];
  const checked = new ParsedTable(toTable(later), specs).column(name);
  const found = data === undefined
    ? []
    : [...CELL_RULES[type].check(structuredClone(data), checked)];
  return new Map(found.map(([row, evidence]) => [checked.text(row), evidence]));
}

/** Each doubted cell of a column, with its candidate. */
function doubted(type, cells, name = "value", later = cells) {
  const [rows, others] = [cells, later].map((some) => some.map((text) => ({ [name]: text })));
  return Object.fromEntries(
    Array.from(evidenceOf(type, rows, others), ([text, { candidate }]) => [text, candidate?.text]),
  );
}

Deno.test("variants: forms that are in many rows, and forms that only a later row has", () => {
  const cells = [
    ...times(50, "Female"),
    ...times(45, "Male"),
    ...times(30, "F"),
    ...times(9, "fem."),
  ];
  assert.deepEqual(doubted("variants", cells), { F: "Female", "fem.": "Female" });
  assert.deepEqual(doubted("variants", cells, "value", ["M", "Other", "Male"]), { M: "Male" });
});

Deno.test("variants: two rows among thousands of names", () => {
  const names = [...rowsOf(3000, (random) => `${word(random, 4)} ${word(random, 4)}`)];
  assert.deepEqual(doubted("variants", [...names, "José Núñez", "Jose Nunez"]), {
    "Jose Nunez": "José Núñez",
  });
});

Deno.test("variants: truth values keep to one way of writing", () => {
  const cells = [...times(40, "Yes"), ...times(30, "No"), ...times(8, "Y"), "no"];
  assert.deepEqual(doubted("variants", cells), { Y: "Yes", no: "No" });
});

Deno.test("variants: another column confirms a merge, or vetoes it", () => {
  const agreement = (state) => {
    const rows = [
      ...times(40, { town: "Franklin", state: "TN" }),
      ...times(60, { town: "Salem", state: "OR" }),
      ...times(9, { town: "Frnkl", state }),
    ];
    return evidenceOf("variants", rows).get("Frnkl").measurements;
  };
  const [same, other] = [agreement("TN"), agreement("WV")];
  assert(same.confirm > 0.4 && same.veto < 0.01, JSON.stringify(same));
  assert(other.confirm < 0.01 && other.veto > 0.4, JSON.stringify(other));
});

Deno.test("no rule offers the untidier of two forms", () => {
  const cells = [...times(30, "New  York"), ...times(4, "New York"), ...times(30, "Boston")];
  assert.deepEqual(doubted("spelling", cells), {});
  assert.deepEqual(doubted("variants", cells), { "New  York": "New York" });
});

Deno.test("coerced: ranges and genes that became dates", () => {
  const sizes = ["25-Jun", "5-Jan", "26-100", "100-500"].flatMap((text) => times(20, text));
  assert.deepEqual(doubted("coerced", sizes), { "25-Jun": "6-25", "5-Jan": "1-5" });
  assert.deepEqual(doubted("coerced", ["TP53", "BRCA1", "EGFR", "2-Sep", "2021-03-01", "CDK4"]), {
    "2-Sep": "SEPT2",
    "2021-03-01": "MARCH1",
  });
  assert.deepEqual(doubted("coerced", ["25-Jun", "3-Jul", "9-Aug", "TBC"]), {});
});

Deno.test("coerced: lost zeros, where others are padded or the column is of postcodes", () => {
  const codes = rowsOf(40, (random) => String(10_000 + random.integer(80_000)));
  const padded = [...codes, "01234", "02345", "03456", "04567", "987"];
  assert.deepEqual(doubted("coerced", padded), { 987: "00987" });
  assert.deepEqual(doubted("coerced", [...codes, "2134"], "zip"), { 2134: "02134" });
  assert.deepEqual(doubted("coerced", [...codes, "2134"], "order id"), {});
});

Deno.test("coerced: dates of another era, but not those of a long history or an open end", () => {
  const dates = (years) => rowsOf(60, (_, row) => `${2020 - row % years}-05-${10 + row % 19}`);
  const cells = [...dates(4), ...times(40, "1900-01-03"), "3018-05-11", "9999-12-31", "0000-00-00"];
  assert.deepEqual(doubted("coerced", cells), {
    "1900-01-03": undefined,
    "3018-05-11": "2018-05-11",
    "0000-00-00": undefined,
  });
  assert.deepEqual(doubted("coerced", [...dates(60), "1970-01-05"]), {});
});

Deno.test("coerced: a reason tells a bare number from a date, and quotes years that the column has", () => {
  const dates = rowsOf(120, (_, row) => `2023-0${1 + row % 9}-${10 + row % 19}`);
  const cells = [...dates, "2032-06-05", "45123", "7", "1900-01-05"];
  const found = evidenceOf("coerced", cells.map((day) => ({ day })));
  assert.match(found.get("45123").reason(), /a spreadsheet's number for 2023-07-16$/);
  assert.match(found.get("7").reason(), /which is not a date$/);
  assert.match(found.get("1900-01-05").reason(), /dates are of 2023$/);
});

Deno.test("a date among codes is offered as a gene only in a column of genes", () => {
  const codes = rowsOf(200, (random) => random.pick(["ABC", "XK", "PRT"]) + random.integer(99));
  const rowsFor = (name) => codes.map((text, row) => ({ [name]: row % 40 ? text : "2-Sep" }));
  assert(!evidenceOf("coerced", rowsFor("gene_symbol")).get("2-Sep").withholdsCandidate);
  const [first] = check(rowsFor("part").map((row, at) => ({ ...row, x: at % 2 }))).cells;
  assert.deepEqual(first, [0, "part", "format", null]);
});

Deno.test("scale: two units are looked for only in a column that may be in them", () => {
  const first = (name) => {
    const rows = rowsOf(300, (random, row) => ({
      [name]: ((170 + 8 * random.normal()) / (row % 4 ? 1 : 2.54)).toFixed(1),
    }));
    const [evidence] = evidenceOf("scale", rows).values();
    return evidence && /looks (.*);/.exec(evidence.reason())[1];
  };
  assert.equal(first("height"), "like inches among centimetres");
  for (const name of ["price", "weight", "height_in"]) assert.equal(first(name), undefined);
});

Deno.test("scale: two units that nothing names, but not two groups that no conversion joins", () => {
  const heights = (factor) =>
    rowsOf(
      300,
      (random, row) => ((1.7 + 0.1 * random.normal()) * (row % 3 ? 1 : factor)).toFixed(2),
    );
  const found = Object.entries(doubted("scale", heights(100)));
  assert.equal(found.length, new Set(heights(100).filter((text) => text > 50)).size);
  for (const [text, candidate] of found) assert(Math.abs(text / 100 - candidate) < 1e-9);
  assert.deepEqual(doubted("scale", heights(20)), {});
});

Deno.test("invalid: a second written unit in a third of the cells is converted", () => {
  const cells = rowsOf(90, (_, row) => row % 3 ? `${1 + row % 20} kg` : "2500 g");
  assert.deepEqual(doubted("invalid", cells), { "2500 g": "2.5 kg" });
});

Deno.test("garbled: Mac Roman, escapes of escapes, and padding of most cells", () => {
  const cells = ["Ren√©e", "It‚Äôs", "R&amp;amp;D", "√π", "Zoë"];
  assert.deepEqual(doubted("garbled", cells), {
    "Ren√©e": "Renée",
    "It‚Äôs": "It’s",
    "R&amp;amp;D": "R&D",
  });
  assert.deepEqual(doubted("garbled", [...times(30, "ok    "), ...times(10, "failed")]), {
    "ok    ": "ok",
  });
});

Deno.test("known: each kind tells its valid values, of any shape, from the rest", () => {
  for (
    const [name, valid, invalid] of [
      ["value", "a@b.org|c.d+e@f.co.uk|g_h@i.de", { "j@k,com": "j@k.com", "l.m.org": undefined }],
      ["value", "https://a.org|http://b.de/c?d=1|www.e.fr", { "http:/f.org": "http://f.org" }],
      ["value", "10.1000/182|10.1038/171737a0|10.1002/(SICI)1097<3::A>;2-X", {
        "10.1/": undefined,
      }],
      ["value", "0028-0836|0036-8075|2049-3630|1050-124X", { "0028-0837": undefined }],
      ["value", "978-0-306-40615-7|0-306-40615-2|080442957X", { "0-306-40651-2": undefined }],
      ["ean", "4006381333931|73513537|012345678905|042100005264", { 36000291452: "036000291452" }],
      ["value", "GB82WEST12345698765432|DE89370400440532013000|BE68539007547034", {
        BE68539007547035: undefined,
      }],
      ["value", "4111 1111 1111 1111|5555 5555 5555 4444|3782 822463 10005", {
        "4111 1111 1111 1112": undefined,
      }],
      ["value", "+44 20 7946 0958|+1 202 555 0143|+33 1 99 00 12 34|+61 2 5550 1234", {
        "+33 1 99 00": undefined,
      }],
      ["value", "France|Côte d'Ivoire|USA|St. Lucia|Japan", { Germny: "Germany" }],
      ["value", "EUR|USD|JPY|CHF", { gbp: "GBP", EUO: undefined }],
      ["lat", "51.5|-33.9|40.7|35.6|1.3", { 139.7: undefined }],
    ]
  ) {
    assert.deepEqual(
      doubted("known", [...valid.split("|"), ...Object.keys(invalid)], name),
      invalid,
    );
  }
});

Deno.test("known: codes that are valid only by chance are of no kind", () => {
  for (const digits of [8, 10, 13]) {
    const code = (random) => Array.from({ length: digits }, () => 1 + random.integer(9)).join("");
    assert.deepEqual(doubted("known", rowsOf(200, code), "id"), {});
  }
  assert.deepEqual(doubted("known", "AL AK AZ AR CA CO CT DE FL GA HI ID NY TX".split(" ")), {});
});

Deno.test("dummy: test entries, but not names that hold such a word", () => {
  const dummies = ["Test User", "qwerty", "Jane Doe", "foo.bar@example.com", "000-000-0000"];
  const real = ["Armando Testa", "Foo Fighters", "Protest", "ann@test.com", "Saaa Lee"];
  const cells = [...rowsOf(60, (random) => word(random)), ...dummies, ...real];
  assert.deepEqual(Object.keys(doubted("dummy", cells)), dummies);
});

Deno.test("dates without separators are read where the whole column is so, in one order", () => {
  const read = (name, cells) => {
    const { spec, values } = tableOf(cells.map((text) => ({ [name]: text }))).column(name);
    return spec.kind === "datetime" ? new Date(values[0]).toISOString().slice(0, 10) : spec.kind;
  };
  const days = rowsOf(30, (_, row) => `${1 + row % 12}${10 + row % 19}2019`);
  assert.equal(read("seen", ["10142018", "01052019", ...days]), "2018-10-14");
  assert.equal(read("date", ["14102018", "01052019", "3052019"]), "2018-10-14");
  assert.equal(read("date", ["01022018", "03042019", "03042019"]), "label");
  assert.equal(read("sum", ["10142018", "55550000", "12345678", ...days]), "number");
});

Deno.test("with the judge, damage to a third of a column is one problem, and nothing else is", () => {
  const pick = (labels) => (random) => random.pick(labels.split("|"));
  const day = (random) =>
    `202${random.integer(4)}-0${1 + random.integer(9)}-${10 + random.integer(19)}`;
  for (
    const [make, spoil, mended = true] of [
      [
        pick("Human Resources|Quality Assurance|Legal Affairs"),
        (text) => text.replace(/[a-z ]/g, ""),
      ],
      [pick("1-5|26-100|100-500"), (text) => text.replace("1-5", "5-Jan")],
      [(random) => `00${100_000 + random.integer(900_000)}`, (text) => text.slice(2)],
      [(random) => `${2 + random.integer(40)} kg`, (text) => `${1000 * parseInt(text)} g`],
      [day, () => "1900-01-02", false],
    ]
  ) {
    const right = rowsOf(300, (random) => ({ value: make(random), age: 20 + random.integer(50) }));
    const rows = right.map((row, at) => at % 3 ? row : { ...row, value: spoil(row.value) });
    const { problems, cells } = check(rows);
    const spoilt = [...rows.keys()].filter((at) => rows[at].value !== right[at].value);
    assert.deepEqual(
      cells.map(([row, , , likely]) => [row, likely]),
      spoilt.map((row) => [row, mended ? right[row].value : null]),
    );
    assert.equal(problems.length, 1);
  }
});
