//! The GNU C library gives each thread an arena of its own, which takes 64 MB of addresses.

/// Has all threads share one arena if the process's addresses are limited.
pub(crate) fn limit() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    if endpos_app::address_limit().is_some() {
        // SAFETY: it has no conditions.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
