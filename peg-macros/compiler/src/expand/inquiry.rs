//! Asking the compiler which traits a binding has, to count the steps of its clones and to compare it.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::code::{diverges, is_lone_error};
use super::lowerer::Lowerer;
use super::piece::Piece;
use super::quoting::{hidden, local};
use super::want::Want;
use crate::diagnostic::Lint;
use crate::tree::{Code, VariableId};

impl Lowerer<'_> {
    /// An expression that clones the variable with the function `reuse`.
    pub(super) fn copy_of(&self, id: VariableId, reuse: &TokenStream) -> TokenStream {
        let slot = local("slot", id);
        // The size of an argument is not the input's doing.
        if self.rule.variables[id].param.is_some() && self.rule.variables[id].bindings == 1 || self.rule.is_dynamic() {
            return hidden!(#slot.copy(#reuse));
        }
        let (weighed, places) = &mut *self.weighed.borrow_mut();
        weighed.insert(id);
        *places += 1;
        let (weighing, meter) = (local("weighing", id), local("meter", ""));
        hidden!(#slot.weighed_copy(#reuse, #weighing, &#meter))
    }

    /// What `lower` makes, which pays for its clones when it ends.
    pub(super) fn metered(&mut self, lower: &dyn Fn(&mut Self) -> Piece) -> Piece {
        let before = self.weighed.get_mut().1;
        let piece = lower(self);
        if std::mem::replace(&mut self.weighed.get_mut().1, before) == before {
            return piece;
        }
        let meter = local("meter", "");
        piece.within(quote!(__peg::Metered(&#meter))).refusing()
    }

    /// How a `memo` tells the variable's values apart.
    pub(super) fn comparison(&mut self, id: VariableId) -> TokenStream {
        self.compared.insert(id);
        let (comparing, lasting) =
            (local("comparing", id), self.shared.lasting_variable(self.id, id, true, self.constants));
        quote!((#comparing, #lasting))
    }

    /// A type for the value of an action that may have forgotten its `:name`.
    ///
    /// The compiler refuses the type of a binding that the action could update, and warns of any other but `()`.
    pub(super) fn watch_lost_value(&mut self, code: &Code) -> Option<Want> {
        let fold = code
            .lost_fold
            .as_ref()
            .filter(|fold| !fold.errors.is_empty() && !diverges(code) && !is_lone_error(code))?;
        let (value, name) = (local("type", self.number()), Lint::UnusedValue.name());
        self.statements.extend(hidden!(let #value = __peg::Type::NEW;));
        let (method, lost) = (Ident::new(name, code.source.span()), local("lost", ""));
        let deny = quote_spanned!(code.source.span()=> #[deny(deprecated)]);
        let mut questions: TokenStream = hidden!(let #lost = #value;);
        for (total, note) in &fold.errors {
            let mention = code.mentions.iter().find(|mention| mention.name == *total);
            let Some(id) = mention.and_then(|mention| mention.variable) else { continue };
            let (slot, refusal) = (local("slot", id), self.constants.refusal(&self.shared.private, name, note));
            questions.extend(hidden!(
                #deny
                let #lost = { use #refusal::{Other as _, Same as _}; (&(#lost, #slot.inquiry())).#method() };
            ));
        }
        if let Some(note) = &fold.warning {
            let warning = self.constants.warning(name, note);
            questions.extend(hidden!({ use #warning::Warning as _; (&#lost).#method(); }));
        }
        self.answers.extend(hidden!({ #questions }));
        Some(Want::Shared(value))
    }

    /// The inquiries come after the body, because an inquiry about a type that is still open would decide that type.
    pub(super) fn inquiries(&mut self) -> TokenStream {
        let weighed = self.weighed.take().0;
        if !weighed.is_empty() {
            self.statements.extend(hidden!(let __meter = __peg::Cell::new(0);));
        }
        let mut answers = std::mem::take(&mut self.answers);
        for (method, variables) in
            [("weighing", &weighed), ("comparing", &self.compared), ("identifying", &self.identified)]
        {
            for id in variables {
                let (answer, slot) = (local(method, id), local("slot", id));
                let method = quote::format_ident!("{method}");
                self.statements.extend(hidden!(let #answer = __peg::Type::NEW;));
                answers.extend(hidden!(#answer.is((&&&&#slot.inquiry()).#method());));
            }
        }
        answers
    }
}
