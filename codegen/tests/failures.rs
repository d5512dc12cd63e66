//! A failure in generated code names the definition that it came from.

use std::fs;
use std::process::Command;

use hazelcast_codegen::Generator;
use tempfile::TempDir;

use crate::{TEMPLATES, copy_files, generate_with_origins, load};

/// The error of generating a fixture, once `addition` starts `template`.
fn error_with(template: &str, addition: &str) -> String {
    let templates = TempDir::new().unwrap();
    copy_files(TEMPLATES, &templates);
    let path = templates.path().join(template);
    fs::write(&path, addition.to_owned() + &fs::read_to_string(&path).unwrap()).unwrap();
    let protocol = load(include_str!("fixtures/proxy_options.yaml")).unwrap();
    format!("{:#}", Generator::new(templates).unwrap().generate(&protocol).unwrap_err())
}

#[time_limit::test]
fn a_template_that_fails_names_the_file_and_the_method() {
    for (template, addition, expected) in [
        (
            "request.tera",
            "{% if method.name == 'addWithMaxIdle' %}fn;{% endif %}",
            "Demo.yaml: method `addWithMaxIdle`: service.tera renders codec/demo.rs as something",
        ),
        ("proxy_request.tera", "{{ nope }}", "Demo.yaml: method `add`: proxy.tera cannot render"),
        ("proxy_view.tera", "let;", "Demo.yaml: method `add`: proxy.tera renders proxy/demo.rs"),
        ("proxy.tera", "fn;", "Demo.yaml: proxy.tera renders proxy/demo.rs"),
    ] {
        let error = error_with(template, addition);
        assert!(error.contains(expected), "{error}");
    }
}

fn method_with(given: &str) -> String {
    let definition = format!(
        "id: 1
name: Demo
proxy: {{handles: [{{type: Store}}]}}
methods:
  - {{id: 1, name: ping, proxy: {{doc: d}}}}
  - id: 2
    name: getAll
    request: {{params: [{{name: name, type: String}}]}}
    proxy: {{doc: d, given: {{name: {given}}}}}"
    );
    generate_with_origins(&load(definition).unwrap(), "proxy/demo")
}

#[time_limit::test]
fn a_compile_error_quotes_the_file_and_the_method() {
    // Without the client, the imports and the attribute would stop the compiler too early.
    let code = method_with("no_such_function()");
    let source = &code[code.find("impl Store").unwrap()..];
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("demo.rs"), source).unwrap();
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--out-dir"]);
    let output = rustc.arg(folder.path()).arg(folder.path().join("demo.rs")).output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert!(errors.contains("name: no_such_function(), // Demo.yaml: getAll"), "{errors}");
}

#[time_limit::test]
fn no_comment_is_put_into_a_string_that_spans_lines() {
    let code = method_with(r#""\"one\ntwo\"""#);
    assert!(code.contains("\"one\ntwo\""), "{code}");
}
