//! Several slices of sites, numbered as one list.

use std::ops::Index;

use seg_predicates::Site;

/// A list of sites that borrows up to four slices, such as buildings, streets and rivers, and copies none.
///
/// ```
/// use seg_index::{Point, Site, SiteList};
///
/// let [wells, springs] = [0.0, 5.0].map(|x| [Site::from(Point::new(x, 0.0).unwrap())]);
/// let all = SiteList::joined([&wells[..], &springs[..]]);
/// assert_eq!((all.len(), &all[1]), (2, &springs[0]));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SiteList<'a> {
    slices: [&'a [Site]; MOST_SLICES],
}

const MOST_SLICES: usize = 4;

impl<'a> SiteList<'a> {
    /// The sites of each slice in turn. More than four slices do not compile.
    pub fn joined<const N: usize>(given: [&'a [Site]; N]) -> Self {
        const { assert!(N <= MOST_SLICES) };
        let mut slices: [&[Site]; MOST_SLICES] = Default::default();
        slices[..N].copy_from_slice(&given);
        Self { slices }
    }

    /// The slices, of which the later ones may be empty.
    pub fn slices(&self) -> &[&'a [Site]] {
        &self.slices
    }

    /// The number of sites.
    #[inline]
    pub fn len(&self) -> usize {
        self.slices.iter().map(|slice| slice.len()).sum()
    }

    /// Whether there is no site.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The site at a position, if there is one.
    #[inline]
    pub fn get(&self, mut position: usize) -> Option<&'a Site> {
        for slice in self.slices {
            match slice.get(position) {
                Some(site) => return Some(site),
                None => position -= slice.len(),
            }
        }
        None
    }

    /// The sites in order.
    pub fn iter(&self) -> impl Iterator<Item = &'a Site> + use<'a> {
        self.slices.into_iter().flatten()
    }
}

impl<'a> From<&'a [Site]> for SiteList<'a> {
    fn from(sites: &'a [Site]) -> Self {
        Self::joined([sites])
    }
}

impl Index<usize> for SiteList<'_> {
    type Output = Site;

    #[inline]
    fn index(&self, position: usize) -> &Site {
        self.get(position).expect("the list has a site at this position")
    }
}
