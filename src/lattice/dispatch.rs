//! Wider vector instructions where the processor has them, chosen at run time.

/// Runs `work`, compiled for AVX2 if that is available. Only what is inlined gains, so the closure
/// and its hot callees need `#[inline(always)]`. The arithmetic, and so the result, is the same.
#[inline(always)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has just been seen to support AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}
