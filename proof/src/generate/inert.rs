//! Keeping inert state away from outcomes. What feeds a test is known only once the whole grammar is there.

use std::collections::BTreeSet;

use crate::influence::feeding;
use crate::tree::{BLANK_CODE, CARRIED, Carried, CodeId, EnvUse, Expr, Grammar};

pub(super) fn enforce(grammar: &mut Grammar) {
    if grammar.env.is_inert() {
        let fed: BTreeSet<CodeId> = feeding(grammar, false);
        grammar.blanks_write &= !fed.contains(&BLANK_CODE);
        change_all(grammar, &mut |expr| {
            let is_action: bool = matches!(expr, Expr::Action(..));
            if let Some(code) = expr.code_mut().filter(|code| !is_action || fed.contains(&code.id)) {
                code.env = EnvUse::None;
            }
        });
    }
    if grammar.carried == Some(Carried::Inert) {
        // Even an inert `env` counts here, because a grammar that imports this one could test it.
        let fed: BTreeSet<CodeId> = feeding(grammar, true);
        change_all(grammar, &mut |expr| {
            let may_read: bool = matches!(expr, Expr::Action(..) | Expr::Call { .. });
            if let Some(code) = expr.code_mut().filter(|code| !may_read || fed.contains(&code.id)) {
                code.uses.retain(|(name, _)| *name != CARRIED);
            }
        });
    }
}

fn change_all(grammar: &mut Grammar, change: &mut dyn FnMut(&mut Expr)) {
    grammar.rules.iter_mut().for_each(|rule| rule.body.walk_mut(change));
}
