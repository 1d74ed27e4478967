export { splitRows as prepareLesson } from "./split.ts";
