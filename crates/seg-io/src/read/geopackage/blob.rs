//! A geometry as a GeoPackage stores it: a header, perhaps with a box, and then well-known binary.

use seg_predicates::Site;

use crate::read::parse_wkb;

pub(super) struct Blob<'a> {
    pub(super) srs_id: i32,
    pub(super) wkb: &'a [u8],
}

impl<'a> Blob<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let Some((&[b'G', b'P', _, flags, srs_id @ ..], rest)) = bytes.split_first_chunk::<8>()
        else {
            return Err("this is no GeoPackage geometry".to_owned());
        };
        let box_bytes = [0, 32, 48, 48, 64]
            .get(usize::from(flags >> 1 & 7))
            .ok_or("the geometry's header is corrupt")?;
        let is_big_endian = flags & 1 == 0;
        let srs_id =
            if is_big_endian { i32::from_be_bytes(srs_id) } else { i32::from_le_bytes(srs_id) };
        Ok(Self { srs_id, wkb: rest.get(*box_bytes..).unwrap_or_default() })
    }

    pub(super) fn site(&self) -> Result<Site, String> {
        parse_wkb(self.wkb).map_err(|cause| cause.to_string())
    }

    /// The name of the geometry's type, such as `POLYGON`, if it is one of the seven basic types.
    pub(super) fn type_name(&self) -> Option<&'static str> {
        const NAMES: [&str; 7] = [
            "POINT",
            "LINESTRING",
            "POLYGON",
            "MULTIPOINT",
            "MULTILINESTRING",
            "MULTIPOLYGON",
            "GEOMETRYCOLLECTION",
        ];
        let &[order, code @ ..] = self.wkb.first_chunk::<5>()?;
        let code = if order == 0 { u32::from_be_bytes(code) } else { u32::from_le_bytes(code) };
        // Heights and measures are told by the thousands, or by the top bits.
        let kind = (code & 0x1fff_ffff) % 1000;
        NAMES.get(kind.checked_sub(1)? as usize).copied()
    }
}
