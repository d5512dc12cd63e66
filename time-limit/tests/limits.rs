//! Each way in which a test ends is still seen.

#[time_limit::test(seconds = 1)]
#[should_panic(expected = "limits::a_blocked_thread_fails_by_name did not end in 1 s")]
fn a_blocked_thread_fails_by_name() {
    loop {
        std::thread::park();
    }
}

#[time_limit::test(seconds = 1)]
#[should_panic(expected = "a_pending_future_fails_by_name did not end")]
async fn a_pending_future_fails_by_name() {
    std::future::pending().await
}

#[time_limit::test]
#[should_panic(expected = "its own message")]
async fn a_panic_keeps_its_message() {
    panic!("its own message");
}

#[time_limit::test]
#[ignore = "an_error_fails_its_test runs it"]
fn returns_an_error() -> Result<(), &'static str> {
    Err("its own error")
}

#[time_limit::test]
fn an_error_fails_its_test() {
    assert_eq!(returns_an_error(), Err("its own error"));
}
