// Replaces the drawn map by one with the tiles that the archive has chosen.
"use strict";

function asText(text) {
  return Object.assign(document.createElement("span"), { textContent: text });
}

for (const frame of document.querySelectorAll("[data-tiles]")) {
  frame.replaceChildren();
  const map = L.map(frame, { scrollWheelZoom: false });
  const attribution = asText(frame.dataset.attribution).innerHTML;
  L.tileLayer(frame.dataset.tiles, { attribution, referrerPolicy: "origin" }).addTo(map);
  const shapes = JSON.parse(frame.dataset.areas).map(([name, south, west, north, east]) => {
    const style = { color: "#9a3f22" };
    const isPoint = south === north && west === east;
    const shape = isPoint ? L.circleMarker([south, west], style) : L.rectangle([[south, west], [north, east]], style);
    return shape.bindTooltip(asText(name));
  });
  const group = L.featureGroup(shapes);
  map.fitBounds(group.getBounds(), { maxZoom: 11, padding: [30, 30] });
  group.addTo(map);
}
