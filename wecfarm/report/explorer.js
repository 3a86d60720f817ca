// Draws the data of explorer.py with Leaflet. All text goes in by textContent, so it stays text.
(() => {
  const data = JSON.parse(document.getElementById("map-data").textContent);
  const controls = document.getElementById("map-controls");
  const element = (tag, text, parent) => {
    const made = document.createElement(tag);
    made.textContent = text;
    return parent ? parent.appendChild(made) : made;
  };
  const tell = (shape, lines) => {
    const box = element("div", "");
    lines.forEach((line, index) => element(index ? "div" : "b", line, box));
    return shape.bindTooltip(box, { sticky: true });
  };

  const options = { crs: L.CRS.Simple, minZoom: -20, maxZoom: 2, zoomSnap: 0.25 };
  const map = L.map("map", { ...options, attributionControl: false, scrollWheelZoom: false });
  const whole = L.latLngBounds([...data.layers[0].bounds, ...data.landings]);
  map.fitBounds(whole);
  map.setMinZoom(map.getZoom() - 1);
  // The wheel scrolls the page until the reader has chosen the map.
  map.on("focus click", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  L.control.scale({ imperial: false }).addTo(map);
  map.createPane("field").style.zIndex = 300;
  map.createPane("outlines").style.zIndex = 350;

  const field = L.layerGroup().addTo(map);
  const legend = element("span", "");
  legend.id = "map-legend";
  const showLayer = (layer) => {
    field.clearLayers().addLayer(L.imageOverlay(layer.image, layer.bounds, { pane: "field", alt: layer.name }));
    for (const outline of data.outlines.filter((each) => !each.layer || each.layer === layer.name)) {
      const style = { pane: "outlines", color: outline.colour, weight: 2.5 };
      field.addLayer(tell(L.polyline(outline.rings, style), [outline.name]));
    }
    legend.textContent = layer.low;
    element("i", "", legend).style.background = `linear-gradient(to right, ${layer.colours})`;
    legend.append(layer.high);
  };
  data.layers.forEach((layer, index) => {
    const label = element("label", ` ${layer.name}`, controls);
    const button = Object.assign(element("input", ""), { type: "radio", name: "layer", checked: index === 0 });
    button.addEventListener("change", () => showLayer(layer));
    label.prepend(button);
  });

  const shapes = L.layerGroup().addTo(map);
  const dot = (at, className, radius, fillColor, pane = "overlayPane") =>
    L.circleMarker(at, { pane, className, radius, fillColor, fillOpacity: 1, color: "#000", weight: 1 });
  const showPark = (park) => {
    shapes.clearLayers();
    const legs = park.devices.flatMap((device) => device.anchors.map((anchor) => [device.at, anchor]));
    shapes.addLayer(L.polyline(legs, { color: "#777", weight: 1, interactive: false }));
    for (const cable of park.cables) {
      const color = cable.kind === "array" ? "#000" : "#D55E00";
      const dashArray = cable.kind === "onshore" ? "4 4" : null;
      shapes.addLayer(L.polyline(cable.path, { color, dashArray, weight: 2, interactive: false }));
      // A wider line that is not seen is easier to point at.
      shapes.addLayer(tell(L.polyline(cable.path, { className: "cable", opacity: 0, weight: 12 }), cable.facts));
    }
    (park.landings || data.landings).forEach((at) => shapes.addLayer(tell(dot(at, "landing", 7, "#D55E00"), ["Landing"])));
    park.hubs.forEach((at) => shapes.addLayer(tell(dot(at, "hub", 4, "#D55E00"), ["Hub"])));
    park.devices.forEach((device) => shapes.addLayer(tell(dot(device.at, "device", 5, "#fff"), device.facts)));
  };
  const choice = element("select", "", controls);
  choice.setAttribute("aria-label", "Layout");
  data.parks.forEach((park) => element("option", park.name, choice));
  const chosen = () => data.parks[choice.selectedIndex];
  choice.addEventListener("change", () => showPark(chosen()));
  const zoomToPark = () =>
    map.fitBounds(L.latLngBounds(chosen().devices.map((device) => device.at)).pad(0.15), { maxZoom: 0 });
  element("button", "Zoom to the park", controls).addEventListener("click", zoomToPark);
  controls.append(legend);

  // A screen also has the footprints of all its candidates, and its substations and ports.
  if (data.footprints) {
    legend.before(Object.assign(element("button", "Whole coast"), { onclick: () => map.fitBounds(whole) }));
    map.createPane("candidates").style.zIndex = 380;
    data.footprints.forEach((footprint, index) => {
      const style = { pane: "candidates", className: "footprint", color: "#000", weight: 1, fillOpacity: 0 };
      const drawn = [L.polygon(footprint.ring, style)];
      if (footprint.label) {
        const icon = L.divIcon({ className: "rank", html: element("span", footprint.label), iconAnchor: [-4, 24] });
        drawn.push(L.marker(footprint.at, { icon, zIndexOffset: -100 * index }));
      }
      for (const shape of drawn) {
        tell(shape, footprint.facts).addTo(map);
        if (index >= data.parks.length) continue;
        shape.on("click", () => {
          choice.selectedIndex = index;
          showPark(chosen());
          zoomToPark();
        });
      }
    });
    map.createPane("marks").style.zIndex = 450;
    data.marks.forEach((mark) => tell(dot(mark.at, mark.kind, 5, mark.colour, "marks"), mark.facts).addTo(map));
  }

  showLayer(data.layers[0]);
  showPark(chosen());
})();
