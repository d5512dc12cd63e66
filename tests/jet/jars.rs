//! Submitting a jar that is built here.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, Mutex};

use hazelcast::ErrorKind::{DuplicateJob, InvalidArgument, OutcomeUnknown, Server};
use hazelcast::jet::SubmitJarCall;

use super::*;

const UPLOAD_METADATA: i32 = 0xfe_11_00;
const UPLOAD_PART: i32 = 0xfe_12_00;

pub(crate) struct Jar(PathBuf);

/// Squares.java, and padding that makes it three parts of the default size.
pub(crate) static JAR: LazyLock<Jar> = LazyLock::new(|| {
    let jar = Jar(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("jet"));
    fs::create_dir_all(&jar.0).unwrap();
    let run =
        |command: &mut Command| assert!(command.current_dir(&jar.0).status().unwrap().success());
    let hazelcast = hazelcast_testkit::artifact("com.hazelcast:hazelcast:5.4.0");
    fs::write(jar.0.join("Squares.java"), include_str!("Squares.java")).unwrap();
    fs::write(jar.0.join("padding"), vec![7; 2_500_000]).unwrap();
    run(Command::new("javac")
        .args(["--release", "17", "-proc:none", "Squares.java", "-cp"])
        .arg(hazelcast.unwrap()));
    let options = ["--create", "--no-compress", "--main-class=Squares", "--file=squares.jar"];
    run(Command::new("jar").args(options).args(["Squares.class", "padding"]));
    jar
});

impl Jar {
    pub(crate) fn path(&self) -> PathBuf {
        self.0.join("squares.jar")
    }

    fn size(&self) -> u64 {
        fs::metadata(self.path()).unwrap().len()
    }
}

/// The job, its map, and the list of the arguments that `main` got all have `name`.
fn squares(client: &Client, name: &str) -> SubmitJarCall {
    client.jet().submit_jar(JAR.path()).job_name(name).args([name, "squares"])
}

async fn arguments(client: &Client, name: &str) -> Result<Vec<String>> {
    client.list(name).await?.get_all().await
}

async fn assert_ran_once(client: &Client, name: &str) -> Result<()> {
    client.jet().job_by_name(name).await?.unwrap().wait().await?;
    assert_eq!(client.map::<i64, i64>(name).await?.get(&3).await?, Some(9));
    assert_eq!(arguments(client, name).await?, [name, "squares"]);
    Ok(())
}

fn with_progress(call: SubmitJarCall) -> (SubmitJarCall, Arc<Mutex<Vec<u64>>>) {
    let progress = Arc::new(Mutex::new(Vec::new()));
    let noted = Arc::clone(&progress);
    let report = move |sent, total| {
        assert_eq!(total, JAR.size());
        noted.lock().unwrap().push(sent);
    };
    (call.on_progress(report), progress)
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_jar_runs_from_parts_of_any_size_or_from_the_member() -> Result<()> {
    let (client, size) = (connect(&JET).await, JAR.size());
    for (part_size, expected) in [
        (None, vec![0, 1_000_000, 2_000_000, size]),
        (Some(size - 1), vec![0, size - 1, size]),
        (Some(size), vec![0, size]),
        (Some(i32::MAX as u64), vec![0, size]),
    ] {
        let name = unique("squares");
        let (mut call, progress) = with_progress(squares(&client, &name));
        if let Some(bytes) = part_size {
            call = call.part_size(bytes as usize);
        }
        tokio::spawn(call).await.unwrap()?;
        assert_eq!(*progress.lock().unwrap(), expected);
        assert_ran_once(&client, &name).await?;
    }
    let name = unique("ön member");
    let (call, progress) = with_progress(squares(&client, &name).main_class("Squares").on_member());
    call.await?;
    assert!(progress.lock().unwrap().is_empty());
    assert_ran_once(&client, &name).await
}

#[time_limit::test(flavor = "multi_thread")]
async fn what_cannot_run_says_why_and_quotes_no_argument() -> Result<()> {
    let (client, folder) = (connect(&JET).await, tempfile::tempdir().unwrap());
    let file = |name: &str, bytes: &[u8]| {
        fs::write(folder.path().join(name), bytes).unwrap();
        client.jet().submit_jar(folder.path().join(name))
    };
    let (jet, name) = (client.jet(), unique("refused"));
    let jar = |pipeline| jet.submit_jar(JAR.path()).job_name(&name).args([&*name, pipeline]);
    jar("endless").await?;
    for (call, kind, words) in [
        (jet.submit_jar(folder.path().join("no.jar")), InvalidArgument, "no.jar: "),
        (jet.submit_jar(folder.path()), InvalidArgument, "not a regular file"),
        (file("empty.jar", b""), InvalidArgument, "it is empty"),
        (jar("squares").part_size(0), InvalidArgument, "part_size must be from 1"),
        (file("nö zip", b"text"), Server, "ZipException"),
        (jet.submit_jar(folder.path().join("no.jar")).on_member(), Server, "not accessible"),
        (jar("squares").main_class("Cubes"), Server, "ClassNotFoundException: Cubes"),
        (jar("cubes"), Server, "IllegalArgumentException: no such pipeline"),
        (jar("cubes").on_member(), Server, "IllegalArgumentException: no such pipeline"),
        (jar("endless"), DuplicateJob, &name),
    ] {
        let error = fails(call.args(["hunter2"]).await, kind, words);
        assert!(!format!("{error:?} {:?}", error.stack_trace()).contains("hunter2"), "{error:?}");
    }
    jet.job_by_name(&name).await?.unwrap().cancel().await?;

    let name = unique("restored");
    squares(&client, &name).snapshot_name("missing").await?;
    let restored = jet.job_by_name(&name).await?.unwrap().wait().await;
    fails(restored, ErrorKind::JobFailed, "missing");

    // The member's checksum catches a file that changes between the two readings.
    let changing = file("changing.jar", &fs::read(JAR.path()).unwrap());
    let (path, zeros) = (folder.path().join("changing.jar"), vec![0; JAR.size() as usize]);
    let changing =
        changing.args(["hunter2"]).on_progress(move |_, _| fs::write(&path, &zeros).unwrap());
    let error = fails(changing.await, Server, "Checksum is different");
    assert!(!format!("{error:?}").contains("hunter2"), "{error:?}");
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_lost_part_starts_over_but_main_never_runs_twice() -> Result<()> {
    let (proxy, builder) = through_proxy(&JET);
    let (client, size) = (builder.redo(true).connect().await?, JAR.size());
    let lose_reply = |request| proxy.replies().of_type(request).first(1).cut();

    let (name, _lost) = (unique("again"), lose_reply(UPLOAD_PART));
    let (call, progress) = with_progress(squares(&client, &name));
    call.await?;
    assert_eq!(*progress.lock().unwrap(), [0, 0, 1_000_000, 2_000_000, size]);
    assert_ran_once(&client, &name).await?;

    for (request, is_on_member) in [(UPLOAD_PART, false), (UPLOAD_METADATA, true)] {
        let (name, _lost) = (unique("unknown"), lose_reply(request));
        let call = squares(&client, &name).part_size(size as usize);
        let call = if is_on_member { call.on_member() } else { call };
        fails(call.await, OutcomeUnknown, "may or may not have run");
        assert_ran_once(&client, &name).await?;
    }

    let always = proxy.requests().of_type(UPLOAD_PART).cut();
    fails(squares(&client, "never").await, ErrorKind::Connection, "squares.jar");
    assert_eq!(always.count(), 3);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_dropped_upload_sends_no_more_and_runs_nothing() -> Result<()> {
    let (proxy, builder) = through_proxy(&JET);
    let (client, name) = (builder.connect().await?, unique("dropped"));
    let held = proxy.replies().of_type(UPLOAD_PART).hold();
    tokio::select! {
        result = squares(&client, &name) => panic!("{result:?}"),
        () = fired(&held, 1) => drop(held),
    }
    squares(&client, &name).await?;
    assert_eq!(proxy.requests().of_type(UPLOAD_PART).count(), 1 + 3);
    assert_ran_once(&client, &name).await
}
