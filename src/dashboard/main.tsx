import { render } from "preact";
import { Page } from "./shell/page.js";
import { App } from "./state/app.js";
import { stopOnEscape } from "./state/stop.js";

const app = new App();
stopOnEscape(app);
render(<Page app={app} />, document.body.appendChild(document.createElement("div")));
