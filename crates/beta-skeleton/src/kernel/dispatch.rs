//! Choosing the instruction set at run time.

/// Compiles some work once for each instruction set, and runs the copy that suits a level.
///
/// This is `fearless_simd::dispatch!` without the copy for SSE4.2, which is the slowest to compile. Few processors have
/// SSE4.2 and lack AVX2.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {{
        use fearless_simd::Simd;
        match $level {
            fearless_simd::Level::Avx512($simd) => Simd::vectorize(
                $simd,
                #[inline(always)]
                || $work,
            ),
            fearless_simd::Level::Avx2($simd) => Simd::vectorize(
                $simd,
                #[inline(always)]
                || $work,
            ),
            lesser => {
                let $simd = lesser.as_sse2().expect("every x86-64 has SSE2");
                Simd::vectorize(
                    $simd,
                    #[inline(always)]
                    || $work,
                )
            }
        }
    }};
}

#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch;
