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
static HEEDED: LazyLock<Vec<c_int>> = LazyLock::new(|| {
    let is_ignored =
        |signal| is_listed_as_ignored(signal).unwrap_or_else(|| spares_a_child(signal));
    Vec::from_iter(
        INTERRUPTS
            .iter()
            .copied()
            .filter(|&signal| !is_ignored(signal)),
    )
});

/// What Linux says of `signal`. Neither std nor signal-hook can ask for a signal's action.
fn is_listed_as_ignored(signal: c_int) -> Option<bool> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some((u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1)) & 1 == 1)
}

/// A child inherits the ignored signals, so only those spare a shell that signals itself.
fn spares_a_child(signal: c_int) -> bool {
    let mut shell = process::Command::new("/bin/sh");
    shell.args(["-c", &format!("kill -{signal} $$")]);
    cfg!(unix) && shell.output().is_ok_and(|ended| ended.status.success())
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
        HEEDED.iter().for_each(|&signal| watch.handle(signal));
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
        let made = make().map(|file| {
            let path = file.path().to_owned();
            watch.files.push(path.clone());
            (file, Self(path))
        });
        watch.has_no_files.store(watch.files.is_empty(), SeqCst);
        made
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
    for &signal in HEEDED.iter() {
        flag::register(signal, Arc::clone(is_interrupted))?;
    }
    for &handler in &watch.handlers {
        low_level::unregister(handler);
    }
    Ok(())
}

#[cfg(all(test, target_os = "linux"))]
#[test]
fn a_shell_tells_what_linux_lists() {
    for &signal in INTERRUPTS {
        assert_eq!(Some(spares_a_child(signal)), is_listed_as_ignored(signal));
    }
}
