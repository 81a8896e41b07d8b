//! Signals remove the temporary files, and then kill as they would have. Nothing is set up before
//! the first such file is made.

use std::ffi::c_int;
use std::path::PathBuf;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{SigId, flag, low_level};
use tempfile::NamedTempFile;

/// A handler may only set a flag, so a thread looks at it this often.
const TICK: Duration = Duration::from_millis(20);
#[cfg(unix)]
const INTERRUPTS: &[c_int] = &[SIGINT, SIGTERM, signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const INTERRUPTS: &[c_int] = &[SIGINT, SIGTERM];

static WATCH: LazyLock<Mutex<Watch>> = LazyLock::new(|| Mutex::new(Watch::start()));

#[derive(Default)]
struct Watch {
    files: Vec<PathBuf>,
    /// With no file to remove, the handler itself kills.
    has_no_files: Arc<AtomicBool>,
    /// The signal that has arrived, or 0.
    arrived: Arc<AtomicUsize>,
    handlers: Vec<SigId>,
}

/// The [`INTERRUPTS`] that the parent did not have ignored, as `nohup` and a shell's `&` do.
fn heeded() -> impl Iterator<Item = c_int> {
    INTERRUPTS
        .iter()
        .copied()
        .filter(|&signal| !is_ignored(signal))
}

#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills in the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

impl Watch {
    /// Installs the handlers. Where a step fails, signals keep their usual effect.
    fn start() -> Self {
        let mut watch = Self::default();
        watch.has_no_files.store(true, SeqCst);
        let look = || {
            loop {
                thread::sleep(TICK);
                drop(Self::lock());
            }
        };
        if thread::Builder::new().spawn(look).is_err() {
            return watch;
        }
        heeded().for_each(|signal| watch.handle(signal));
        // A file over `ulimit -f` is then an error like a full disk, and not a sudden death.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default());
        watch
    }

    fn handle(&mut self, signal: c_int) {
        let handlers = [
            flag::register_usize(signal, Arc::clone(&self.arrived), signal as usize),
            flag::register_conditional_default(signal, Arc::clone(&self.has_no_files)),
        ];
        self.handlers.extend(handlers.into_iter().flatten());
    }

    /// Locks the watch, and ends the process if a signal has arrived.
    fn lock() -> MutexGuard<'static, Self> {
        let watch = WATCH.lock().unwrap_or_else(PoisonError::into_inner);
        watch.obey();
        watch
    }

    fn obey(&self) {
        let signal = self.arrived.load(SeqCst) as c_int;
        if signal != 0 {
            for path in &self.files {
                let _ = fs::remove_file(path);
            }
            let _ = low_level::emulate_default_handler(signal);
            process::exit(128 + signal);
        }
    }
}

/// A temporary file that a signal removes, until this is dropped.
pub(super) struct Unfinished(PathBuf);

impl Unfinished {
    pub(super) fn create(
        make: impl FnOnce() -> io::Result<NamedTempFile>,
    ) -> io::Result<(NamedTempFile, Self)> {
        let mut watch = Watch::lock();
        watch.has_no_files.store(false, SeqCst);
        let made = make();
        watch
            .files
            .extend(made.iter().map(|file| file.path().to_owned()));
        watch.has_no_files.store(watch.files.is_empty(), SeqCst);
        made.map(|file| {
            let path = file.path().to_owned();
            (file, Self(path))
        })
    }

    /// Runs `rename` unless a signal has arrived: that may have cut the input short.
    pub(super) fn finish(&self, rename: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let _watch = Watch::lock();
        rename()
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut watch = Watch::lock();
        watch.files.retain(|path| *path != self.0);
        watch.has_no_files.store(watch.files.is_empty(), SeqCst);
        watch.obey();
    }
}

/// From now on Ctrl-C, SIGTERM and SIGHUP only set this flag, and the caller must stop by itself.
pub(in crate::cli) fn catch(is_interrupted: &Arc<AtomicBool>) -> io::Result<()> {
    let watch = Watch::lock();
    for signal in heeded() {
        flag::register(signal, Arc::clone(is_interrupted))?;
    }
    for &handler in &watch.handlers {
        low_level::unregister(handler);
    }
    Ok(())
}
