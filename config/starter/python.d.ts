// A graph may import a MicroPython file as text, for pythonDriver.
declare module "*.py" {
  const source: string;
  export default source;
}
