//! The allocator, and an exit that does not wait for it.

use std::sync::atomic::{AtomicBool, Ordering};

// A derivation makes millions of small nodes, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

static IS_LARGE: AtomicBool = AtomicBool::new(false);

pub fn note_input(bytes: usize) {
    IS_LARGE.store(bytes >= 1 << 17, Ordering::Relaxed);
}

/// After a large input, ends the process with success before the allocator hands back,
/// page by page, a heap that is about to vanish. All output must have been flushed.
pub fn exit_if_large() {
    // SAFETY: this is the signature of `_exit` in every C library, and any status is valid.
    unsafe extern "C" {
        safe fn _exit(status: std::ffi::c_int) -> !;
    }
    if IS_LARGE.load(Ordering::Relaxed) {
        _exit(0)
    }
}
