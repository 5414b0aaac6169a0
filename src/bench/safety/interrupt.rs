//! Ctrl-C, SIGTERM, SIGHUP and the station's Stop button. They only raise a flag, so that the bench is made safe on the way out.

use std::sync::atomic::{AtomicBool, Ordering};

static SIGNALLED: AtomicBool = AtomicBool::new(false);
static STOPPED: AtomicBool = AtomicBool::new(false);

/// Whether whatever holds the bench must end now.
pub(crate) fn is_requested() -> bool {
    is_signalled() || STOPPED.load(Ordering::Relaxed)
}

/// Whether the program itself must end.
pub(crate) fn is_signalled() -> bool {
    SIGNALLED.load(Ordering::Relaxed)
}

/// Unlike a signal, this is taken back before the next job.
pub(crate) fn set_stopped(is_stopped: bool) {
    STOPPED.store(is_stopped, Ordering::Relaxed);
}

/// Returns once the handlers are in place. They stay for good: a second signal must not cut the teardown short.
pub(crate) fn install() -> std::io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    {
        let _context = runtime.enter();
        macro_rules! watch {
            ($stream:expr) => {
                let mut stream = $stream?;
                runtime.spawn(async move {
                    stream.recv().await;
                    SIGNALLED.store(true, Ordering::Relaxed);
                });
            };
        }
        #[cfg(unix)]
        {
            use tokio::signal::unix::{SignalKind, signal};
            for kind in [SignalKind::interrupt(), SignalKind::terminate(), SignalKind::hangup(), SignalKind::quit()] {
                watch!(signal(kind));
            }
            // A write past the limit on a file's size then fails as on a full disk, and does not kill the program.
            drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
        }
        #[cfg(windows)]
        {
            use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_logoff, ctrl_shutdown};
            watch!(ctrl_c());
            watch!(ctrl_break());
            watch!(ctrl_close());
            watch!(ctrl_logoff());
            watch!(ctrl_shutdown());
        }
    }
    std::thread::Builder::new().spawn(move || runtime.block_on(std::future::pending::<()>())).map(drop)
}
