const readJson = (id) => JSON.parse(document.getElementById(id).textContent);

function draw(place, figure) {
  place.style.height = `${figure.layout.height}px`;
  const buttons = [["toImage", "resetScale2d"]];
  const config = { responsive: true, displaylogo: false, modeBarButtons: buttons };
  return Plotly.newPlot(place, figure.data, figure.layout, config);
}

const places = document.querySelectorAll(".chart");
Promise.all(readJson("figures").map((figure, i) => draw(places[i], figure))).then(() => {
  document.body.dataset.drawn = "yes";
});
