// The data that the server sends, and that the page's modules share.

type Point = [number, number];
/** Left, bottom, right and top. */
type Box = [number, number, number, number];
/** The steps to a value in the problem file. */
type Key = (string | number)[];
/** Any part of a problem file, which may hold whatever was typed. */
type Value = any;
/** A node of the JSON Schema. */
type Schema = Record<string, any>;

type Edit =
  | { do: "set" | "insert"; key: Key; value: Value }
  | { do: "remove"; key: Key }
  | { do: "move"; key: Key; to: number }
  | { do: "rename"; key: Key; name: string };

interface Fault {
  key: string;
  cause: string;
  line: number | null;
  places: Point[];
}

interface InForce {
  formulas: Record<string, number>;
  /** Each key that a stage has set by then, and where the file holds that value. */
  settings: { key: Key; home: Key }[];
}

interface Numbers {
  colours: Record<string, string>;
  file: InForce;
  stages: InForce[];
}

interface ProblemFile {
  name: string;
  text: string;
  data: Value;
  numbers: Numbers | null;
  lines: CsvLine[];
  faults: Fault[];
  revision: number;
  /** The revision at which this file was opened, and the count of the server's posts. */
  opened: number;
  number: number;
  unsaved: boolean;
  on_disk: boolean;
  conflict: boolean;
  restored: boolean;
  can_undo: boolean;
  can_redo: boolean;
  draft_fault: string;
  solves: boolean;
}

type SceneItem =
  | {
      kind: "water" | "ground" | "hatch";
      rings: Point[][];
      colour: string;
      key?: string;
      material?: string;
      outlined?: boolean;
    }
  | { kind: "lines"; lines: Point[][]; colour: string; width: number; dash: string }
  | { kind: "marks"; points: Point[]; marker: string; size: number; edge: string; face: string }
  | { kind: "arrows"; tails: Point[]; heads: Point[]; colour: string; width: number }
  | { kind: "text"; at: Point; text: string; colour: string };

interface Scene {
  box: Box;
  items: SceneItem[];
  /** A solid's other two views. */
  sides?: Record<string, Scene>;
}

/** The axis that a view is square to: z for the section, y for the plan, and x for the view across. */
type Side = "x" | "y" | "z";

interface CsvLine {
  /** What the problem file says in their place. */
  stated: Value;
  points?: number[][];
  sentence: string;
}

interface Scenes {
  revision: number;
  scenes: (Scene | null)[];
  groups: string[];
}

interface Work {
  revision: number;
  state: "waiting" | "working" | "done" | "stopped" | "faulty" | "failed";
  doing?: string;
  reason?: string;
  faults: Fault[];
}

interface Bracket {
  label: string;
  lower: string | null;
  upper: string | null;
  gap: string | null;
}

interface Result {
  revision: number;
  number: number;
  final: boolean;
  short?: boolean;
  quantity: string;
  sentence: string;
  brackets: Bracket[];
  rounds: Point[];
  details: string[];
  warnings: string[];
  stage: string | null;
  verdict?: string;
  scope?: string;
  governing?: number;
  situations?: (Record<string, string> & { details: string[] })[];
}

interface Field {
  origin: Point;
  points: Float32Array;
  triangles: Uint32Array;
  values: Float32Array;
  arrows: Float32Array | null;
  least_arrow: number;
  /** The box round the ground that moves, in a mechanism. */
  moving: Box | null;
  colours: string[];
  limits: Point;
  logarithmic: boolean;
  held: Point[][];
}

interface Diagram {
  name: string;
  points: Point[];
  values: number[];
  unit: string;
}

interface View {
  /** The result that it is of, and the stage of its case. */
  result: Result;
  stage: string | null;
  views: Record<string, string>;
  name?: string;
  caption?: string;
  quantities?: Record<string, string>;
  quantity?: string;
  unit?: string;
  field?: Field;
  diagrams?: Diagram[];
  side?: Side;
  /** The model at the time on show. */
  scene?: Scene;
  /** Where a solid is cut, where it could be, and the ground there. */
  cut?: { level: number; span: Point; items: SceneItem[] };
}

interface Job {
  kind: string;
  revision: number;
  state: "working" | "done" | "stopped" | "failed";
  progress: string[];
  text?: string;
  files?: string[];
  folder?: string;
  key?: string;
  stands?: number | null;
}

interface Gallery {
  examples: Record<string, { data: Value; numbers: Numbers }>;
  folder: string;
  files: string[];
  drafts: string[];
}

/** Something in the drawing: the value at `key`, which belongs to the table at `entry`. */
interface Shape {
  key: Key;
  entry: Key;
  role: string;
  form: "points" | "level" | "between" | "point" | "on-wall" | "across";
  closed: boolean;
  /** A line has one level at each x, and goes on level past its ends unless it is the surface. */
  profile: boolean;
  outline: Point[];
  handles: Point[];
  /** Its points, if they come from a CSV file. */
  csv?: CsvLine;
  /** Whether the stage on show has yet to add it, or has removed it. */
  absent: "" | "later" | "removed";
  /** In a solid's section, the stretch of z that it is limited to. */
  span?: Point;
  colour: string;
}

/** The problem as it is at one stage, ready to draw. */
interface Sketch {
  side: Side;
  stage: number;
  data: Value;
  inForce: InForce;
  shapes: Shape[];
  box: Box | null;
}

interface Tool {
  name: string;
  hint: string;
  icon: string;
  closed?: boolean;
  /** The view that it draws in, if that isn't the section. */
  side?: Side;
  least: number;
  most?: number;
  /** Make the edits that add what was drawn, and give the key to select. */
  make(points: Point[], sketch: Sketch): { edits: Edit[]; entry: Key; notice?: string };
}

interface Camera {
  /** The point at the middle of the canvas, pixels for each unit of length, and the canvas's size. */
  x: number;
  y: number;
  scale: number;
  width: number;
  height: number;
  /** It is -1 in plan, where z runs down the canvas. */
  up: number;
}

interface Element_ {
  tag: string;
  /** The tag with the classes that never change. */
  kind: string;
  props: Record<string, any>;
  children: (Element_ | string)[];
}
type Content = Element_ | string | number | false | null | undefined | Content[];

interface State {
  schema: Schema;
  gallery: Gallery | null;
  file: ProblemFile | null;
  /** The last data that could be read, with the edits that are still on their way. */
  data: Value;
  numbers: Numbers | null;
  lines: CsvLine[];
  faults: Fault[];
  scenes: Scenes | null;
  work: Work | null;
  result: Result | null;
  view: View | null;
  job: Job | null;
  online: boolean;
  /** How many changes the server has yet to confirm, and text that it hasn't. */
  unsent: number;
  typed: string | null;
  /** The edits of the drag in hand. */
  preview: Edit[];
  starting: boolean;
  tab: string;
  selected: Key;
  point: { key: Key; index: number } | null;
  tool: Tool | null;
  drawn: Point[];
  snaps: boolean;
  /** What the user chose to look at. Null follows the result. */
  stage: number | null;
  situation: number | null;
  side: Side;
  /** The level of a solid's cut square to x, and to z. With none it is through the mechanism's middle. */
  levels: Record<string, string>;
  wanted: { name: string; quantity: string };
  dialog: (() => Content) | null;
  notice: { text: string; bad: boolean } | null;
}
