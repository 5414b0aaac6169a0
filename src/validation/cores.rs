//! Sharing work among the processor's cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use crate::bench::safety::interrupt;
use crate::order::Order;

/// Does the jobs numbered from 0, and returns their results in that order. `done` is told of each as it ends. An
/// interrupt ends it early, and drops the jobs that were under way.
pub(super) fn share<T: Send>(jobs: usize, work: impl Fn(usize) -> T + Sync, mut done: impl FnMut(&T)) -> Vec<T> {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let mut results: Vec<(usize, T)> = std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            scope.spawn(move || {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let results = numbers.take_while(|number| *number < jobs).map(|number| (number, work(number)));
                for result in results.take_while(|_| !interrupt::is_requested()) {
                    let _ = sender.send(result);
                }
            });
        }
        drop(sender);
        receiver.iter().inspect(|(_, result)| done(result)).collect()
    });
    results.order_by_key(|(number, _)| *number);
    results.into_iter().map(|(_, result)| result).collect()
}
