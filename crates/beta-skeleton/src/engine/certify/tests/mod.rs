//! Each error bound of the certificates, against exact arithmetic.
//!
//! A test moves something until it reaches the nearest tie at which a certificate still makes its claim, and then asks
//! exact arithmetic whether the claim is true. It must be true with the bound, and for some seed false without it.

mod corridors;
mod cuts;
mod faces;
mod near_ties;
mod remnants;
