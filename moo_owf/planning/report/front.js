// Draws the front, and shows a solution's decision when it is pointed at or has the keyboard's focus.
const chart = document.getElementById("front");
const panel = document.getElementById("solution");
const { data, layout } = JSON.parse(document.getElementById("front-data").textContent);

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function show({ title, figures, decision }) {
  const list = document.createElement("ul");
  list.append(...decision.map((text) => element("li", text)));
  panel.replaceChildren(element("h3", title), element("p", figures.join(". ") + "."), list);
}

// Plotly's points take no focus by themselves, and it may draw them anew after a resize.
function makeFocusable() {
  chart.querySelectorAll(".scatterlayer .trace").forEach((trace, curveNumber) => {
    trace.querySelectorAll(".point").forEach((point, pointNumber) => {
      const solution = data[curveNumber].customdata[pointNumber];
      point.setAttribute("tabindex", "0");
      point.setAttribute("role", "img");
      point.setAttribute("aria-label", `${solution.title}. ${solution.figures.join(". ")}`);
      if (point.dataset.listening) return;
      point.dataset.listening = "yes";
      point.addEventListener("focus", () => {
        Plotly.Fx.hover(chart, [{ curveNumber, pointNumber }]);
        show(solution);
      });
      point.addEventListener("blur", () => Plotly.Fx.unhover(chart));
    });
  });
}

Plotly.newPlot(chart, data, layout, { responsive: true, displayModeBar: false }).then(() => {
  chart.on("plotly_hover", (event) => show(event.points[0].customdata));
  chart.on("plotly_click", (event) => show(event.points[0].customdata));
  chart.on("plotly_afterplot", makeFocusable);
  makeFocusable();
});

// Paper is narrower than most windows, and printing does not tell Plotly.
addEventListener("beforeprint", () => Plotly.relayout(chart, { width: 660, height: 440 }));
addEventListener("afterprint", () => Plotly.relayout(chart, { width: null, height: null }));
