// For `node --import waitfree/register script.ts`.

import { installLoader } from "./loading/index.ts"

installLoader("related")
