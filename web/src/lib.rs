//! The page's engine: one request in, one answer out, both as JSON. `page/worker.js` is the other side.

mod extras;
mod form;
mod refusal;
mod requests;
mod slide;

use std::panic;

use serde_json::{Value, json};

// The worker touches only the bytes that it is pointed to, and only during the call.
#[link(wasm_import_module = "worker")]
unsafe extern "C" {
    /// Copies the request to `start`.
    fn receive(start: *mut u8);
    /// Hands a message to the page.
    fn send(start: *const u8, length: usize);
}

fn post(message: &Value) {
    let text = message.to_string();
    // SAFETY: these are the bytes of `text`.
    unsafe { send(text.as_ptr(), text.len()) }
}

/// Answers the waiting request, after any number of messages about progress.
///
/// # Safety
/// `length` is the number of bytes that `receive` writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn answer(length: usize) {
    panic::set_hook(Box::new(|panic| post(&json!({"crash": panic.to_string()}))));
    let mut bytes = vec![0; length];
    // SAFETY: there is room for the request.
    unsafe { receive(bytes.as_mut_ptr()) };
    let request: requests::Request =
        serde_json::from_slice(&bytes).expect("the page sends only valid requests");
    let answer = request.answer(|activity| post(&json!({"progress": activity.to_string()})));
    post(&json!({"answer": answer}));
}
