//! `#[blocking_api]`: the blocking API of an `impl` block, for the `hazelcast` crate's own use.

mod observe;
mod return_type;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{
    Attribute, Expr, FnArg, ImplItem, ImplItemFn, ItemImpl, Lit, Meta, Result, Type, Visibility,
    parse_quote,
};

use self::return_type::{ReturnKind, last_segment, to_blocking};

/// The options in `#[blocking_api(...)]` on a method.
#[derive(Default)]
struct MethodOptions {
    skip: bool,
    wrap: bool,
    plain: bool,
    /// Whether a `Call` may wait without a limit, so that it needs a `_with` form to set one.
    waits: bool,
    output: Option<Type>,
}

pub(crate) fn expand(mut block: ItemImpl) -> Result<TokenStream> {
    let handle = (*block.self_ty).clone();
    let mut blocking_methods = Vec::new();
    for item in &mut block.items {
        if let ImplItem::Fn(method) = item {
            let options = take_options(&mut method.attrs)?;
            if matches!(method.vis, Visibility::Public(_)) {
                if !options.skip {
                    blocking_methods.push(blocking_method(&handle, method, &options)?);
                }
                observe::observe(&handle, method)?;
            }
            // So that a program compiles only the methods that it calls.
            method.attrs.push(parse_quote!(#[inline]));
        }
    }
    let (generics, _, bounds) = block.generics.split_for_impl();
    Ok(quote! {
        #block
        impl #generics crate::blocking::#handle #bounds { #(#blocking_methods)* }
    })
}

fn take_options(attributes: &mut Vec<Attribute>) -> Result<MethodOptions> {
    let mut options = MethodOptions::default();
    for attribute in
        attributes.extract_if(.., |attribute| attribute.path().is_ident("blocking_api"))
    {
        attribute.parse_nested_meta(|meta| {
            match meta.path.require_ident()?.to_string().as_str() {
                "skip" => options.skip = true,
                "wrap" => options.wrap = true,
                "plain" => options.plain = true,
                "waits" => options.waits = true,
                "output" => options.output = Some(meta.value()?.parse()?),
                _ => return Err(meta.error("expected skip, wrap, plain, waits or output")),
            }
            Ok(())
        })?;
    }
    Ok(options)
}

fn blocking_method(
    handle: &Type,
    method: &ImplItemFn,
    options: &MethodOptions,
) -> Result<TokenStream> {
    let name = &method.sig.ident;
    let mut signature = method.sig.clone();
    signature.asyncness = None;
    let (arguments, runtime) = forward_inputs(&mut signature);
    // Some appear in neither the arguments nor the result, so they cannot be inferred.
    let types = method.sig.generics.type_params().map(|parameter| &parameter.ident);
    let call = quote!(<#handle>::#name::<#(#types),*>(#(#arguments),*));
    let docs = summary(&method.attrs);
    let link = format!("The blocking form of [`{}::{name}`].", last_segment(handle)?.0);
    let header = quote! { #(#docs)* #[doc = ""] #[doc = #link] #[inline] };

    let (returned, result, has_options) = match ReturnKind::new(&method.sig, options)? {
        ReturnKind::Call { ty, output, has_options } => (ty, output, has_options),
        ReturnKind::Unit => {
            let is_async = method.sig.asyncness.is_some();
            let body = if is_async { quote!(#runtime.block_on(#call)) } else { call };
            return Ok(quote!(#header pub #signature { #body }));
        }
        ReturnKind::Value(ty) => {
            let (output, value) = to_blocking(ty, quote!(value), options.wrap);
            signature.output = parse_quote!(-> #output);
            let must_use =
                method.attrs.iter().filter(|attribute| attribute.path().is_ident("must_use"));
            let body = if value.to_string() == "value" {
                call
            } else {
                quote!(let runtime = #runtime; let value = #call; #value)
            };
            return Ok(quote!(#header #(#must_use)* pub #signature { #body }));
        }
    };

    let (output, value) = to_blocking(result, quote!(value), options.wrap);
    signature.output = parse_quote!(-> crate::Result<#output>);
    let wait =
        |call| quote! { let runtime = #runtime; let value = runtime.wait(#call)?; Ok(#value) };
    let body = wait(call.clone());
    let simple = quote!(#header pub #signature { #body });
    if !has_options {
        return Ok(simple);
    }
    signature.ident = format_ident!("{name}_with");
    signature.inputs.push(parse_quote!(options: impl FnOnce(#returned) -> #returned));
    let (doc, body) = (
        format!("As [`Self::{name}`], once `options` has set those of the call."),
        wait(quote!(options(#call))),
    );
    Ok(quote!(#simple #[doc = #doc] #[inline] pub #signature { #body }))
}

/// The arguments for the async method, and the expression for the runtime.
fn forward_inputs(signature: &mut syn::Signature) -> (Vec<TokenStream>, TokenStream) {
    let mut runtime = quote!(crate::blocking::Runtime::default());
    let mut forward = |input: &mut FnArg| match input {
        FnArg::Receiver(receiver) => {
            runtime = quote!(self.runtime.clone());
            let written = quote!(#receiver).to_string();
            match (written.starts_with('&'), written.contains("mut")) {
                (true, true) => quote!(&mut self.inner),
                (true, false) => quote!(&self.inner),
                (false, _) => {
                    *input = parse_quote!(self);
                    quote!(self.inner)
                }
            }
        }
        FnArg::Typed(argument) => {
            if let syn::Pat::Ident(pattern) = &mut *argument.pat {
                pattern.mutability = None;
            }
            let pattern = &argument.pat;
            quote!(#pattern)
        }
    };
    let arguments = signature.inputs.iter_mut().map(&mut forward).collect();
    (arguments, runtime)
}

/// The first paragraph of the docs. The rest is about futures, and may hold async examples.
fn summary(attributes: &[Attribute]) -> Vec<&Attribute> {
    let has_text = |attribute: &&Attribute| match &attribute.meta {
        Meta::NameValue(doc) => {
            !matches!(&doc.value, Expr::Lit(text) if matches!(&text.lit, Lit::Str(text) if text.value().trim().is_empty()))
        }
        _ => false,
    };
    attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("doc"))
        .take_while(has_text)
        .collect()
}
