// One file, so that the package is installed once, and only one browser runs beside the other tests.
import './control.js';
import './tracking.js';
import './models.js';
import './cells.js';
import './cell-spaces.js';
import './sharing.js';
import './drawing-tutorial.js';
import './editor.js';
import './cell-editor.js';
