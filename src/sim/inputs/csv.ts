import { finished } from "node:stream/promises";
import { type Options, Parser } from "csv-parse";
import { parse } from "csv-parse/sync";
import { nameIn } from "../../common/cells.js";
import { KabukiError } from "../../common/errors.js";
import { peek } from "../../common/peek.js";
import { type Row, recordingOf, type Table } from "../../recording/table.js";
import { numberIn } from "./numbers.js";

const LONGEST_LINE = 2 ** 18;
/** The header is among this many rows at the top. */
const TOP_ROWS = 100;
/** In a tie, as in a file of one column, the first wins, which leaves commas free to be decimal. */
const DELIMITERS = [";", "\t", ",", "|"];

interface Header {
  delimiter: string;
  /** Its place among the file's rows. */
  index: number;
  cells: string[];
  matches: number;
}

function optionsFor(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: LONGEST_LINE,
  };
}

/** Also takes off the quotes of a cell that has spaces outside them, which the parser leaves on. */
function bare(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text.startsWith('"') && text.endsWith('"')
    ? text.slice(1, -1).replaceAll('""', '"')
    : text;
}

const isBlank = (cell: string): boolean => bare(cell) === "";

function topRows(head: string, delimiter: string): string[][] {
  const rows: string[][] = [];
  try {
    parse(head, {
      ...optionsFor(delimiter),
      to: TOP_ROWS,
      on_record: (row: string[]) => void rows.push(row),
    });
  } catch {
    // The head may end inside a cell. A true fault shows when the rows are read.
  }
  return rows;
}

/** The row above the numbers that names the most inputs. Rows above it are a title. */
function findHeader(head: string, isInput: (name: string) => boolean): Header | undefined {
  const declared = /^"?sep=(.)"?[,;\t]*$/im.exec(head.slice(0, head.indexOf("\n")))?.[1];
  let best: Header | undefined;
  for (const delimiter of declared ? [declared] : DELIMITERS) {
    let found: Header | undefined;
    let places: number[] = [];
    for (const [index, cells] of topRows(head, delimiter).entries()) {
      if (cells.every(isBlank) || (declared && index === 0)) continue;
      const isNumber = cells.map((cell) => numberIn(bare(cell)) !== undefined);
      if (places.some((place) => isNumber[place])) break;
      const named = cells.flatMap((cell, place) =>
        isInput(nameIn(cell)) || isInput(nameIn(bare(cell))) ? place : [],
      );
      // With no match anywhere, the widest row of text is the one to quote in the refusal.
      const isWiderText = !isNumber.includes(true) && cells.length > (found?.cells.length ?? 0);
      if (found && (named.length < places.length || (named.length === 0 && !isWiderText))) continue;
      found = { delimiter, index, cells, matches: named.length };
      places = named;
    }
    if (!found) continue;
    const lead = best ? found.matches - best.matches || found.cells.length - best.cells.length : 1;
    if (lead > 0) best = found;
  }
  return best;
}

function unreadable(file: string, line: number, error: unknown): KabukiError {
  return (error as { code?: string }).code === "CSV_QUOTE_NOT_CLOSED"
    ? new KabukiError("inputs.bad_quote", `${file}, line ${line}: a quotation mark opens and never closes.`)
    : new KabukiError(
        "inputs.line_too_long",
        `${file}, line ${line}: the row is over ${LONGEST_LINE} characters long. Is a quotation mark left open, or is this not a CSV file?`,
      );
}

async function* rowsOf(file: string, text: AsyncIterable<string>, header: Header): AsyncGenerator<Row[]> {
  let [line, index, sinceRow] = [1, 0, 0];
  const rows: Row[] = [];
  const parser = new Parser(optionsFor(header.delimiter));
  parser.on("data", (cells: string[]) => {
    if (index++ > header.index && !cells.every(isBlank)) rows.push({ line, cells: cells.map(bare) });
    for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
    line++;
    sinceRow = 0;
  });
  const failure = finished(parser).catch((error: unknown) => error);
  for await (const piece of text) {
    sinceRow += piece.length;
    await new Promise((resolve) => parser.write(piece, resolve));
    yield rows.splice(0);
    // The parser's own limit does not count delimiters.
    if (sinceRow > LONGEST_LINE) parser.destroy(new RangeError());
    if (parser.errored) break;
  }
  parser.end();
  const error = await failure;
  yield rows;
  if (error) throw unreadable(file, line, error);
}

/** Reads CSV as spreadsheets save it. `isInput` helps to tell the header from a title, and finds the delimiter. */
export async function readCsv(
  file: string,
  pieces: AsyncIterable<string>,
  isInput: (name: string) => boolean,
): Promise<Table> {
  const [top, text] = await peek(pieces, LONGEST_LINE + 1);
  const head = top.join("");
  if (head.includes("\0")) {
    throw new KabukiError("inputs.not_csv", `${file} is not text. From a spreadsheet, save it as CSV.`);
  }
  const header = findHeader(head, isInput);
  if (!header) {
    // Reading on names the fault, if there is one.
    for await (const _ of rowsOf(file, text, { delimiter: ",", index: 0, cells: [], matches: 0 }));
    throw new KabukiError("inputs.empty", `${file} is empty. Its first row should name the inputs.`);
  }
  const names = header.cells.map((cell) => nameIn(isInput(nameIn(cell)) ? cell : bare(cell)));
  while (names.at(-1) === "") names.pop();
  return {
    names,
    recording: recordingOf(file, names),
    commaSeparated: header.delimiter === ",",
    unit: "line",
    rows: rowsOf(file, text, header),
  };
}
