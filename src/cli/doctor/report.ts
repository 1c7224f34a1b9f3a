import { print } from "../output.js";

/** Prints each finding as it is made, and counts the boards seen and the problems found. */
export class Report {
  boards = 0;
  problems = 0;

  ok(text: string): void {
    print(`ok       ${text}`);
  }

  note(text: string): void {
    print(`note     ${text}`);
  }

  problem(text: string): void {
    this.problems++;
    print(`PROBLEM  ${text}`);
  }
}
