// Replaces the drawn map by one with the tiles that the archive has chosen.
"use strict";

function asText(text) {
  return Object.assign(document.createElement("span"), { textContent: text });
}

for (const sheet of document.querySelectorAll("[data-tiles]")) {
  sheet.replaceChildren();
  const map = L.map(sheet, { scrollWheelZoom: false });
  const attribution = asText(sheet.dataset.attribution).innerHTML;
  L.tileLayer(sheet.dataset.tiles, { attribution, referrerPolicy: "origin" }).addTo(map);
  const shapes = JSON.parse(sheet.dataset.areas).map(([name, south, west, north, east]) => {
    const style = { color: "#9a3f22" };
    const isPoint = south === north && west === east;
    const shape = isPoint ? L.circleMarker([south, west], style) : L.rectangle([[south, west], [north, east]], style);
    return shape.bindTooltip(asText(name));
  });
  const group = L.featureGroup(shapes);
  map.fitBounds(group.getBounds(), { maxZoom: 11, padding: [30, 30] });
  group.addTo(map);
}
