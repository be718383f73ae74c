import { startConsole } from "./console";
import { startList } from "./list";
import { startPicture } from "./picture";

startPicture();
startConsole();
startList();
