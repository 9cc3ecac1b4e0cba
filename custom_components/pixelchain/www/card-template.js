// The card's markup and style.

export const TEMPLATE = `
  <style>
    ha-card { padding: 16px; height: 100%; box-sizing: border-box; }
    header, .row { display: flex; align-items: center; gap: 8px; }
    header { margin-bottom: 12px; }
    h2 { flex: 1; margin: 0; font-size: 1.15rem; font-weight: 500; overflow-wrap: anywhere; }
    canvas { display: block; width: 100%; height: 0; }
    canvas.paintable { cursor: crosshair; touch-action: none; }
    .row { margin-top: 14px; }
    #swatches { flex-wrap: wrap; }
    #swatches > * {
      width: 36px; height: 36px; padding: 0; border-radius: 50%; cursor: pointer;
      border: 1px solid var(--outline-color, #8886); background: none;
    }
    #swatches > [aria-pressed="true"] { outline: 3px solid var(--primary-color); outline-offset: 1px; }
    #swatches > input { background: conic-gradient(red, yellow, lime, cyan, blue, magenta, red); }
    #swatches > input::-webkit-color-swatch-wrapper { padding: 9px; }
    #swatches > input::-webkit-color-swatch { border: 0; border-radius: 50%; }
    form input, select, .action {
      box-sizing: border-box; height: 40px; padding: 0 14px; border-radius: 20px; font: inherit;
      border: 1px solid var(--outline-color, #8886); background: none;
      color: var(--primary-text-color);
    }
    form input, select { flex: 1; width: 7em; border-radius: 8px; text-overflow: ellipsis; }
    option { background: var(--card-background-color); }
    form .action { min-width: 5.5em; }
    .action { color: var(--primary-color); font-weight: 500; cursor: pointer; white-space: nowrap; }
    .action:disabled { color: var(--disabled-text-color); cursor: default; }
    #mode[aria-pressed="true"] { background: var(--primary-color); color: var(--text-primary-color); }
    #pages .action { width: 40px; padding: 0; }
    #pages label { flex: 1; text-align: center; color: var(--secondary-text-color); }
    #pages input { display: block; width: 100%; margin: 0; accent-color: var(--primary-color); }
    #message { margin: 12px 0 0; color: var(--secondary-text-color); overflow-wrap: anywhere; }
    #message:empty, [hidden] { display: none !important; }
  </style>
  <ha-card>
    <header>
      <h2></h2>
      <button id="mode" class="action"></button>
      <button id="power" class="action"></button>
    </header>
    <canvas role="img" aria-label="The light's pixels"></canvas>
    <div id="tools">
      <div id="pages" class="row">
        <button id="earlier" class="action" aria-label="Earlier pixels">&lsaquo;</button>
        <label><span></span><input type="range" min="0" value="0"></label>
        <button id="later" class="action" aria-label="Later pixels">&rsaquo;</button>
      </div>
      <div id="swatches" class="row" role="group" aria-label="Brush color"></div>
      <div class="row">
        <button id="undo" class="action">Undo</button>
        <button id="fill" class="action">Fill</button>
        <button id="zoom" class="action" hidden></button>
      </div>
      <form id="save" class="row">
        <input aria-label="Pattern name" placeholder="Pattern name" maxlength="40" required>
        <button class="action">Save</button>
      </form>
      <form id="delete" class="row" hidden>
        <select aria-label="Saved patterns"></select>
        <button class="action">Delete</button>
      </form>
    </div>
    <p id="message" role="status"></p>
  </ha-card>`;
