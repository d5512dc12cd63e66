//! `#[derive(Compact)]` for enums.
//!
//! An enum of unit variants is a string, as in Java. Any other is one object with the name of the
//! variant and the fields of all variants, as the objects of an array must share a schema.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{DataEnum, DeriveInput, Error, Fields, Ident, Result};

use crate::compact::{self, FORMAT};
use crate::model::{Field, Struct, construct, hygienic_ident, parse_fields, reject_lifetimes};
use crate::options::Options;

const ENUM_OPTIONS: &[&str] = &["type_name", "rename_all", "tag", "field_only"];
const VARIANT_OPTIONS: &[&str] = &["rename", "rename_all", "fallback"];
const FIELD_OPTIONS: &[&str] = &["rename", "default", "skip", "with", "json"];
const DEFAULT_TAG: &str = "variant";

struct Variant<'a> {
    ident: &'a Ident,
    name: String,
    fields: Vec<Field<'a>>,
}

struct Enum<'a> {
    input: &'a DeriveInput,
    /// All but a fallback that keeps the unknown name.
    variants: Vec<Variant<'a>>,
    fallback: Option<Fallback<'a>>,
}

enum Fallback<'a> {
    Unit(&'a Ident),
    KeepsName(&'a Ident),
}

pub(crate) fn derive(input: &DeriveInput, data: &DataEnum) -> Result<TokenStream> {
    let options = Options::parse(&input.attrs, FORMAT.attribute, ENUM_OPTIONS)?;
    let model = Enum::parse(input, data, &options)?;
    if options.tag.is_some() || model.variants.iter().any(|variant| !variant.fields.is_empty()) {
        if options.field_only {
            let message = "`field_only` is for an enum of unit variants, with no `tag`";
            return Err(Error::new(input.ident.span(), message));
        }
        return model.into_object(options);
    }
    if let Some(name) = options.type_name {
        let message = "an enum of unit variants is a string, unless it is given a `tag`";
        return Err(Error::new(name.span(), message));
    }
    Ok(model.into_string(options.field_only))
}

impl<'a> Enum<'a> {
    fn parse(input: &'a DeriveInput, data: &'a DataEnum, options: &Options) -> Result<Self> {
        reject_lifetimes(input, &FORMAT)?;
        let (mut variants, mut fallback, mut names) = (Vec::new(), None, HashSet::new());
        for syn::Variant { attrs, ident, fields, .. } in &data.variants {
            let own = Options::parse(attrs, FORMAT.attribute, VARIANT_OPTIONS)?;
            if own.fallback {
                let found = match fields {
                    Fields::Unit => Fallback::Unit(ident),
                    Fields::Unnamed(_) if fields.len() == 1 => Fallback::KeepsName(ident),
                    _ => {
                        let message = "the fallback holds nothing, or a `String` for the name";
                        return Err(Error::new_spanned(fields, message));
                    }
                };
                if fallback.replace(found).is_some() {
                    return Err(Error::new(ident.span(), "only one variant can be the fallback"));
                }
                if !fields.is_empty() {
                    continue;
                }
            }
            let name = options.wire_name(ident, &own, &mut names)?;
            let unnamed = |index| match fields.len() {
                1 => Some(name.clone()),
                _ => Some(format!("{name}_{index}")),
            };
            let fields = parse_fields(fields, &own, &FORMAT, FIELD_OPTIONS, unnamed)?;
            variants.push(Variant { ident, name, fields });
        }
        if variants.is_empty() {
            return Err(Error::new(input.ident.span(), "a Compact enum needs a variant"));
        }
        Ok(Self { input, variants, fallback })
    }

    /// The name of `self`'s variant. `kept` makes one of the name that a fallback has kept.
    fn name_of_self(&self, kept: impl Fn(&Ident) -> TokenStream) -> TokenStream {
        let arms = self
            .variants
            .iter()
            .map(|Variant { ident, name, .. }| quote!(Self::#ident { .. } => #name,));
        let fallback = match self.fallback {
            Some(Fallback::KeepsName(ident)) => {
                let name = hygienic_ident("name");
                let kept = kept(&name);
                quote!(Self::#ident(#name) => #kept,)
            }
            _ => quote!(),
        };
        quote!(match self { #(#arms)* #fallback })
    }

    /// Reads the variant called `name`. `read` gives the code for a field.
    fn read(&self, name: &TokenStream, read: impl Fn(&Field<'_>) -> TokenStream) -> TokenStream {
        let arms = self.variants.iter().map(|Variant { ident, name, fields }| {
            let variant = construct(&quote!(Self::#ident), fields, |_, field| read(field));
            quote!(#name => #variant,)
        });
        let (found, ok) = (hygienic_ident("found"), quote!(::core::result::Result::Ok));
        let unknown = match self.fallback {
            Some(Fallback::Unit(ident)) => quote!(_ => #ok(Self::#ident)),
            Some(Fallback::KeepsName(ident)) => {
                quote!(#found => #ok(Self::#ident(::core::convert::From::from(#found))))
            }
            None => {
                let enum_name = self.input.ident.unraw().to_string();
                let names = self.variants.iter().map(|variant| &variant.name);
                quote!(#found => ::core::result::Result::Err(
                    ::hazelcast::serialization::__private::unknown_variant(#found, #enum_name, &[#(#names),*])
                ))
            }
        };
        quote!(match #name { #(#arms)* #unknown })
    }

    fn into_string(self, is_field_only: bool) -> TokenStream {
        let ident = &self.input.ident;
        let (parameters, arguments, where_clause) = self.input.generics.split_for_impl();
        let (module, ty) = (quote!(::hazelcast::serialization), quote!(#ident #arguments));
        let named = quote!(<Self as #module::__private::NamedVariants>);
        let [out, input, name, type_id] = ["out", "input", "name", "type_id"].map(hygienic_ident);
        let name_of_self = self.name_of_self(ToTokens::to_token_stream);
        let from_name = self.read(&quote!(#name), |_| quote!());
        let bounds = where_clause.map(|clause| &clause.predicates);
        let as_value = (!is_field_only).then(|| quote! {
            #[automatically_derived]
            impl #parameters ::hazelcast::ToData for #ty #where_clause {
                fn write_payload(&self, #out: &mut #module::ObjectDataOutput<'_>) -> ::hazelcast::Result<i32> {
                    ::hazelcast::ToData::write_payload(#named::variant_name(self), #out)
                }
            }

            #[automatically_derived]
            impl #parameters ::hazelcast::FromData for #ty #where_clause {
                fn read_payload(#type_id: i32, #input: &mut #module::ObjectDataInput<'_>) -> ::hazelcast::Result<Self> {
                    let #name: ::std::string::String = ::hazelcast::FromData::read_payload(#type_id, #input)?;
                    #named::from_variant_name(&#name)
                }
            }

            ::hazelcast::serialize_as!(@operand [#parameters] #ty, [#bounds]);
        });
        quote! {
            #[automatically_derived]
            impl #parameters #module::__private::NamedVariants for #ty #where_clause {
                fn variant_name(&self) -> &str {
                    #name_of_self
                }

                fn from_variant_name(#name: &str) -> ::hazelcast::Result<Self> {
                    #from_name
                }
            }

            #[automatically_derived]
            impl #parameters #module::__private::Element for #ty #where_clause {
                const ELEMENT_KIND: #module::FieldKind = #module::FieldKind::String;

                fn put(&self, #out: &mut #module::ObjectDataOutput<'_>) -> ::hazelcast::Result<()> {
                    #out.write(#named::variant_name(self))
                }

                fn get(#input: &mut #module::ObjectDataInput<'_>) -> ::hazelcast::Result<Self> {
                    #named::from_variant_name(#input.read_str()?)
                }
            }

            #as_value
        }
    }

    /// Each field of the object, with the variants that have it.
    fn shared_fields(&self, tag: &str) -> Result<Vec<Vec<(&Ident, &Field<'a>)>>> {
        let stored_as = |field: &Field<'_>| {
            (
                field.ty.to_token_stream().to_string(),
                compact::converter(field).map(|with| with.to_string()),
            )
        };
        let mut shared: Vec<Vec<(&Ident, &Field<'_>)>> = Vec::new();
        for Variant { ident, fields, .. } in &self.variants {
            for field @ Field { name, .. } in fields.iter().filter(|field| !field.options.skip) {
                let clash = |message: String| Err(Error::new_spanned(field.ty, message));
                match shared.iter_mut().find(|users| users[0].1.name == *name) {
                    _ if name == tag => {
                        return clash(format!(
                            "`{name}` holds the variant's name; `rename` this field, or give the enum another `tag`"
                        ));
                    }
                    Some(users) if stored_as(users[0].1) != stored_as(field) => {
                        return clash(format!(
                            "variants share the field `{name}`, and `{}` gives it another type; `rename` one",
                            users[0].0
                        ));
                    }
                    Some(users) => users.push((ident, field)),
                    None => shared.push(vec![(ident, field)]),
                }
            }
        }
        Ok(shared)
    }

    fn into_object(self, options: Options) -> Result<TokenStream> {
        let tag = options.tag.as_ref().map_or_else(|| DEFAULT_TAG.to_owned(), |tag| tag.value());
        let shared = self.shared_fields(&tag)?;
        let module = quote!(::hazelcast::serialization);
        let [writer, reader, value] = ["writer", "reader", "value"].map(hygienic_ident);

        let mut fields = vec![quote!(#module::SchemaField::of::<::std::string::String>(#tag))];
        fields.extend(shared.iter().map(|users| compact::declare(users[0].1, true)));

        let enum_name = self.input.ident.unraw().to_string();
        let name = self.name_of_self(|name| {
            quote!(return ::core::result::Result::Err(#module::__private::unwritable_variant(#name, #enum_name)))
        });
        let writes = shared.iter().map(|users| {
            let patterns = users
                .iter()
                .map(|(ident, Field { member, .. })| quote!(Self::#ident { #member: #value, .. }));
            let write = compact::write(users[0].1, &quote!(#value));
            quote!(match self { #(#patterns)|* => #write, _ => #writer.skip_next() })
        });
        let write = quote! {
            #writer.write_variant(#name)?;
            #(#writes?;)*
            ::core::result::Result::Ok(())
        };
        let read = self.read(&quote!(#reader.read_variant(#tag)?.as_str()), |field| {
            let before = shared.iter().take_while(|users| users[0].1.name != field.name);
            compact::read(1 + before.count(), field)
        });

        let all_fields = self.variants.into_iter().flat_map(|variant| variant.fields).collect();
        let model = Struct { input: self.input, format: &FORMAT, options, all_fields };
        Ok(compact::implement(&model, fields.into_iter(), &write, &read))
    }
}
