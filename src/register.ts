// For `node --import waitfree/register script.ts`.

import { installLoader } from "./source/loading/index.ts"

installLoader("related")
