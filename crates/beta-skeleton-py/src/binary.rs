//! Geometries as well-known binary, in the buffers of an Arrow column.

use beta_skeleton::{Rect, Site};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;
use seg_io::{WkbError, parse_wkb, push_area_as_wkb};

use crate::arrays::{Ragged, corners};
use crate::work::{bad_value, run};

/// Where each row starts among the bytes and where the last row ends, and the bytes.
type Buffers<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<u8>>);

/// The [`Buffers`] of each chunk of a column. No row is null.
#[derive(FromPyObject)]
pub(crate) struct BinaryColumn<'py>(Vec<(PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, u8>)>);

impl BinaryColumn<'_> {
    /// The site of each row, which is parsed when it is asked for. A row whose offsets do not fit is cut short.
    ///
    /// The bytes are not copied, since fresh memory costs about as much as parsing. So the calling thread has to parse
    /// them, and cannot look out for signals meanwhile.
    pub(crate) fn sites(
        &self,
    ) -> PyResult<impl ExactSizeIterator<Item = Result<Site, WkbError>> + Send> {
        let mut rows = Vec::with_capacity(self.0.iter().map(|(offsets, _)| offsets.len()).sum());
        for (offsets, bytes) in &self.0 {
            let bytes = bytes.as_slice()?;
            for ends in offsets.as_slice()?.windows(2) {
                rows.push(bytes.get(ends[0] as usize..ends[1] as usize).unwrap_or_default());
            }
        }
        Ok(rows.into_iter().map(parse_wkb))
    }
}

/// A site's bounding box after `bounds` has been applied to it, and then the site's first vertex. An empty site has NaN.
pub(crate) fn outline(site: &Site, bounds: impl Fn(Rect) -> Rect) -> [f64; 6] {
    let Some([left, bottom, right, top]) = site.bounds().map(bounds).map(corners) else {
        return [f64::NAN; 6];
    };
    let first = site.segments()[0].start();
    [left, bottom, right, top, first.x(), first.y()]
}

/// The [`outline`] of each row, in its own coordinates.
#[pyfunction]
pub(crate) fn outlines<'py>(
    py: Python<'py>,
    column: BinaryColumn<'py>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let sites = column.sites()?;
    let outlines = py.detach(|| {
        let mut outlines = Vec::with_capacity(sites.len());
        for site in sites {
            outlines.push(outline(&site?, |bounds| bounds));
        }
        Ok::<_, WkbError>(outlines)
    });
    Ok(outlines.map_err(bad_value)?.into_flattened().into_pyarray(py))
}

#[pyfunction]
pub(crate) fn binary_of_areas(py: Python<'_>, areas: Ragged) -> PyResult<Buffers<'_>> {
    let (offsets, bytes) = run(py, 1, move |_| {
        let (mut offsets, mut bytes) = (vec![0], Vec::new());
        for area in areas.areas()? {
            push_area_as_wkb(&mut bytes, &area);
            offsets.push(bytes.len() as i64);
        }
        Ok((offsets, bytes))
    })?;
    Ok((offsets.into_pyarray(py), bytes.into_pyarray(py)))
}
