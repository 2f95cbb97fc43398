// The rows of the result, as a file has them.

/**
 * @typedef {any[]} Row Its values, each as text or null, and last its coordinates as GeoJSON nests them.
 * @typedef {{name: string, isText: boolean, isJson: boolean}} Column
 * @typedef {{columns: Column[], shape: "point" | "link" | "path" | "polygons", crs: string | null}} Header
 */

/** A value as a number, which may be infinite. @param {string} text */
function toNumber(text) {
  return Number(text.replace("inf", "Infinity"));
}

class Table {
  /** @param {Header} header @param {Row[]} rows */
  constructor(header, rows) {
    this.columns = header.columns;
    this.shape = header.shape;
    this.crs = header.crs;
    this.rows = rows;
  }

  /** A function that reads a column of numbers. It gives null if there is no such column. @param {string} name */
  reader(name) {
    const position = this.columns.findIndex((column) => column.name === name);
    return (/** @type {Row | null} */ row) => (row?.[position] == null ? null : toNumber(row[position]));
  }

  /** Some rows as CSV. @param {Row[]} rows */
  toCsv(rows) {
    const shapeNames = { point: [], link: ["x1", "y1", "x2", "y2"], path: ["wkt"], polygons: ["wkt"] }[this.shape];
    const lines = [[...this.columns.map((column) => Table.cell(column.name)), ...shapeNames]];
    for (const row of rows) {
      const cells = this.columns.map((column, at) => (column.isText ? Table.cell(row[at] ?? "") : row[at] ?? ""));
      if (this.shape === "link") cells.push(...row.at(-1).flat());
      else if (this.shape !== "point") cells.push(`"${Table.wkt(this.geometry(row))}"`);
      lines.push(cells);
    }
    return lines.map((cells) => `${cells.join(",")}\n`).join("");
  }

  /** Some rows as GeoJSON. @param {Row[]} rows */
  toGeoJson(rows) {
    const names = this.columns.map((column) => JSON.stringify(column.name));
    const features = rows.map((row) => {
      const properties = this.columns.map((column, at) => `${names[at]}:${Table.json(column, row[at])}`);
      return `{"type":"Feature","properties":{${properties}},"geometry":${JSON.stringify(this.geometry(row))}}`;
    });
    const crs = this.crs ? `"crs":${JSON.stringify({ type: "name", properties: { name: this.crs } })},` : "";
    return `{"type":"FeatureCollection",${crs}"features":[\n${features.join(",\n")}\n]}\n`;
  }

  /** @param {Row} row @returns {{type: string, coordinates: any[]} | null} */
  geometry(row) {
    const coordinates = row.at(-1);
    if (this.shape === "point") return coordinates.length > 0 ? { type: "Point", coordinates } : null;
    if (this.shape !== "polygons") return { type: "LineString", coordinates };
    if (coordinates.length > 1) return { type: "MultiPolygon", coordinates };
    return { type: "Polygon", coordinates: coordinates[0] ?? [] };
  }

  /** @param {ReturnType<Table["geometry"]>} geometry A line or polygons. */
  static wkt(geometry) {
    /** @type {(list: any[]) => string} */
    const text = (list) => (Array.isArray(list[0]) ? `(${list.map(text).join(", ")})` : list.join(" "));
    return `${geometry?.type.toUpperCase()} ${geometry?.coordinates.length ? text(geometry.coordinates) : "EMPTY"}`;
  }

  /** Text as a cell of a CSV. As in `csv.rs`, one that would pass for a formula gets an apostrophe. @param {string} text */
  static cell(text) {
    const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
    const guarded = /^ *[=+\-@\t\r]/.test(text) && !isNumber ? `'${text}` : text;
    return /[,;"\n\r\t]/.test(text) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
  }

  /** A value as JSON. As in `geojson.rs`, the largest number stands for infinity. @param {Column} column @param {string | null} text */
  static json(column, text) {
    if (text === null) return "null";
    if (column.isText) return column.isJson ? text : JSON.stringify(text);
    return text === "NaN" ? "null" : text.replace("inf", String(Number.MAX_VALUE));
  }
}
