//! A file's `kubernetes` section, for discovery through the API.

use super::discovery::{KUBERNETES, KUBERNETES_OVERRIDES, PLUGIN_KEYS};
use super::schema::similar_key;
use super::settings::{Setting, Settings};
use crate::cluster::AnyDiscovery;
use crate::discovery::Kubernetes;
use crate::error::Result;
use crate::network::Tls;

type Rule = fn(Kubernetes, &Setting) -> Result<Kubernetes>;

/// The keys that stand for one call each.
const KEYS: &[(&str, Rule)] = &[
    ("namespace", |k, s| Ok(k.namespace(s.text()?))),
    ("kubernetes-master", |k, s| Ok(k.api_server(s.text()?))),
    ("api-token", |k, s| Ok(k.token(s.text()?))),
    ("ca-certificate", |k, s| Ok(k.tls(Tls::default().ca_pem(unindented(s.text()?))))),
    ("use-node-name-as-external-address", |k, s| Ok(k.use_node_names(s.flag()?))),
    ("service-port", |k, s| match s.number(0..=u16::MAX)? {
        0 => Ok(k),
        port => Ok(k.port(port)),
    }),
    // In Java, the first has public addresses used, and the second can keep them from being found.
    ("use-public-ip", |k, s| Ok(if s.flag()? { k.public_addresses(true) } else { k })),
    ("expose-externally", |k, s| Ok(if s.flag()? { k } else { k.public_addresses(false) })),
];

pub(super) fn kubernetes(_enabled: &Setting, settings: &mut Settings) -> Result<AnyDiscovery> {
    check_keys(settings)?;
    let mut kubernetes = target(settings)?;
    for (key, rule) in KEYS {
        if let Some(setting) = take(settings, key) {
            kubernetes = checked(rule(kubernetes, &setting)?, &setting)?;
        }
    }
    if let Some((_, selector)) = selector(settings, "service-per-pod-label", None)? {
        kubernetes = kubernetes.service_per_pod_label(selector);
    }
    settings.take_if_is(&format!("{KUBERNETES}.resolve-not-ready-addresses"), "FALSE");
    Ok(AnyDiscovery::new(kubernetes))
}

/// An unknown key is not quoted, as it may be the rest of a token that lacks its quotes.
fn check_keys(settings: &Settings) -> Result<()> {
    for setting in settings.inside(KUBERNETES) {
        let name = setting.path.trim_start_matches(KUBERNETES).trim_start_matches('.');
        match similar_key(name, PLUGIN_KEYS.split_whitespace()) {
            Some(key) if key == name => {}
            Some(key) => {
                return Err(setting.error(format_args!("is not a known key; did you mean {key}?")));
            }
            None => {
                return Err(setting.origin.error(format_args!("{KUBERNETES} has an unknown key")));
            }
        }
    }
    Ok(())
}

fn target(settings: &mut Settings) -> Result<Kubernetes> {
    let mut targets = Vec::new();
    if let Some(name) = take(settings, "service-name") {
        targets.push((Kubernetes::service(name.text()?), name));
    }
    if let Some((name, selector)) = selector(settings, "service-label", Some("true"))? {
        targets.push((Kubernetes::service_label(selector), name));
    }
    if let Some((name, selector)) = selector(settings, "pod-label", None)? {
        targets.push((Kubernetes::pod_label(selector), name));
    }
    match &targets[..] {
        [] => Ok(Kubernetes::all_pods()),
        [(kubernetes, setting)] => checked(kubernetes.clone(), setting),
        [(_, one), (_, other), ..] => Err(other.error(format_args!("cannot go with {}", one.path))),
    }
}

/// Java has a selector's names in one list, and their values in another.
fn selector(
    settings: &mut Settings,
    prefix: &str,
    default_value: Option<&str>,
) -> Result<Option<(Setting, String)>> {
    let [names, values] = ["name", "value"].map(|part| take(settings, &format!("{prefix}-{part}")));
    let Some(names) = names else {
        return values.map_or(Ok(None), |it| Err(it.error(format_args!("needs {prefix}-name"))));
    };
    let values = values.as_ref().map(Setting::text).transpose()?.or(default_value);
    let values: Vec<_> = values.iter().flat_map(|values| values.split(',')).collect();
    let labels: Vec<_> = names.text()?.split(',').collect();
    if labels.len() != values.len() {
        return Err(
            names.error(format_args!("needs as many values in {prefix}-value as it has names"))
        );
    }
    let pair = |(label, value): (&str, &str)| format!("{}={}", label.trim(), value.trim());
    let selector = labels.into_iter().zip(values).map(pair).collect::<Vec<_>>().join(",");
    Ok(Some((names, selector)))
}

/// As in Java, an empty value counts as none.
fn take(settings: &mut Settings, key: &str) -> Option<Setting> {
    let [variable, in_file] = [KUBERNETES_OVERRIDES, KUBERNETES]
        .map(|section| settings.take(&format!("{section}.{key}")));
    variable.or(in_file).filter(|setting| setting.text.as_deref() != Ok(""))
}

fn checked(kubernetes: Kubernetes, setting: &Setting) -> Result<Kubernetes> {
    kubernetes.check().map(|()| kubernetes).map_err(|cause| setting.refused(&cause))
}

/// XML keeps the indentation of PEM text.
fn unindented(text: &str) -> String {
    text.lines().flat_map(|line| [line.trim(), "\n"]).collect()
}
