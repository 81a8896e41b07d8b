//! Long work stops when it is cancelled, and leaves no thread behind. It is one test, so that no
//! other test's threads or work are counted.
#![cfg(all(feature = "search", target_os = "linux"))]

use std::time::Duration;
use std::{fs, thread};

use lcgscope::search::{Extent, Kind, Question};
use lcgscope::{Analyzer, BigUint, Cancel, Generator};

fn threads() -> usize {
    fs::read_dir("/proc/self/task").unwrap().count()
}

/// The processor time of all threads so far. Unlike the clock, it does not run while they wait
/// for a busy machine.
fn work_done() -> Duration {
    let status = fs::read_to_string("/proc/self/stat").unwrap();
    let fields = status.rsplit(')').next().unwrap().split_whitespace();
    let ticks = fields
        .skip(11)
        .take(2)
        .map(|field| field.parse::<u64>().unwrap());
    Duration::from_millis(10 * ticks.sum::<u64>())
}

/// Runs `work` until it is well under way, and cancels it. `work` tells whether it was complete.
fn cancel_midway(name: &str, thread_count: usize, work: impl FnOnce(&Analyzer) -> bool + Send) {
    let (cancel, before) = (Cancel::new(), threads());
    let analyzer = Analyzer::new()
        .with_timeout(Duration::MAX)
        .with_threads(thread_count)
        .with_cancel(&cancel);
    thread::scope(|scope| {
        let worker = scope.spawn(|| work(&analyzer));
        thread::sleep(Duration::from_millis(700));
        assert!(
            thread_count > 1 || threads() == before + 1,
            "{name} spawned a thread"
        );
        cancel.cancel();
        let cancelled = work_done();
        assert!(!worker.join().unwrap(), "{name} was not long");
        assert!(
            work_done() - cancelled < Duration::from_secs(thread_count as u64),
            "{name} went on"
        );
    });
    // The kernel lists a joined thread for a moment longer.
    let ended = work_done();
    for _ in (0..600).take_while(|_| threads() > before) {
        thread::sleep(Duration::from_millis(50));
    }
    assert!(
        work_done() - ended < Duration::from_millis(200),
        "{name} worked on"
    );
    assert_eq!(threads(), before, "{name} left a thread");
}

#[test]
fn factoring_enumeration_and_search_stop_within_a_second() {
    let parsed = |text: &str| text.parse::<Generator>().unwrap();
    let semiprime = parsed("lcg(a=3, m=1330279464729113309844748891857449678533 * (2^130-5))");
    let wide = parsed("lcg(a=5^3000, c=1, m=2^8192)");
    let question = Question::multipliers(BigUint::from(1u8) << 128, Kind::Lcg);
    for threads in [1, 3] {
        cancel_midway("factoring", threads, |analyzer| {
            analyzer.root(&semiprime).unwrap().is_complete()
        });
        cancel_midway("enumeration", threads, |analyzer| {
            analyzer.spectral(&wide, 48..=48).unwrap().is_complete()
        });
        let slow = [
            "mwc(a=2^31..2^32, b=2^32, r=2000)",
            "mrg(a1=1..2^20, a43=1..2^20, m=3^4000)",
        ];
        let templates = slow.map(|text| Question::template(text).unwrap());
        let multipliers = [8, 48].map(|top| question.clone().with_dimensions(2..=top));
        for question in multipliers.into_iter().chain(templates) {
            cancel_midway("the search", threads, |analyzer| {
                let tally = analyzer.search(question.with_extent(Extent::Samples(1 << 50)));
                tally.is_ok_and(|tally| tally.is_complete())
            });
        }
    }
}
