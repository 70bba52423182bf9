// For `node --import waitfree/register script.ts`.

import { installLoader } from "./source/index.ts"

installLoader("related")
