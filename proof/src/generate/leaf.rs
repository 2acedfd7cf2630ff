//! Literals and classes, over an alphabet so small that alternatives often overlap.

use super::Generator;
use crate::tree::{Code, Count, EnvUse, Expr, Input, Type, Use};

/// The units that grammars are made of, with the common ones repeated.
pub fn alphabet(reads_bytes: bool) -> Vec<u32> {
    let rare: &str = if reads_bytes { "\0\u{80}\u{c3}\u{a9}\u{ff}" } else { "éÿ€\u{1d400}" };
    "aaaaabbbbccc001B,,\n".chars().chain(rare.chars()).map(u32::from).collect()
}

impl Generator {
    fn unit(&mut self) -> u32 {
        self.pick(&alphabet(self.grammar.input.is_bytes()))
    }

    pub(super) fn literal(&mut self, length: usize, single: bool) -> Expr {
        if self.grammar.input.is_tokens() && !single {
            return Expr::Slice(Box::new(Expr::sequence((0..length).map(|_| self.literal(1, true)).collect())));
        }
        Expr::Literal { units: (0..length).map(|_| self.unit()).collect(), single, ignores_case: false }
    }

    fn perhaps_caseless(&mut self, mut literal: Expr) -> Expr {
        if let Expr::Literal { units, ignores_case, .. } = &mut literal {
            *ignores_case = units.iter().all(|unit| *unit < 0x80) && self.chance(12) && !self.grammar.input.is_tokens();
        }
        literal
    }

    pub(super) fn string(&mut self, consumes: bool) -> Expr {
        let length: usize = self.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 5, 9, 18]).max(consumes.into());
        let literal: Expr = self.literal(length, false);
        self.perhaps_caseless(literal)
    }

    pub(super) fn class(&mut self) -> Expr {
        let count: usize = self.pick(&[1, 1, 2, 2, 3, 4, 7]);
        let range = |_| {
            let (first, other): (u32, u32) = (self.unit(), self.unit());
            if self.chance(70) { (first, first) } else { (first.min(other), first.max(other)) }
        };
        let ranges: Vec<(u32, u32)> = (0..count).map(range).collect();
        // An empty class is an error.
        let has_gap: bool = (0..=0xFF).any(|unit| ranges.iter().all(|(first, last)| !(*first..=*last).contains(&unit)));
        Expr::Class { ranges, negated: self.chance(25) && has_gap }
    }

    /// One item, without code.
    pub(super) fn plain_item(&mut self) -> Expr {
        match self.rng.u8(..10) {
            0 => Expr::Any,
            1..=3 => self.class(),
            _ => {
                let literal: Expr = self.literal(1, true);
                self.perhaps_caseless(literal)
            }
        }
    }

    pub(super) fn guarded_item(&mut self) -> Expr {
        let mut code: Code = self.code(true);
        if matches!(code.env, EnvUse::Write) && self.chance(50) {
            code.env = EnvUse::Read;
        }
        let name = self.introduce(&Type::Item);
        code.uses.push((name, Use::Moved));
        // The pattern binds a token, where an item is a reference to one.
        if self.grammar.input == Input::Slice && !self.is_dynamic() {
            self.scope[name] = Type::Nothing;
        }
        Expr::Guarded(name, code)
    }

    /// The elements before a `$#`, which now and then match what is no number.
    pub(super) fn digits(&mut self, consumes: bool) -> Vec<Expr> {
        let extra: char = self.pick(&['9', '9', 'a']);
        let class =
            Expr::Class { ranges: vec![('0'.into(), '9'.into()), (extra.into(), extra.into())], negated: false };
        let least: usize = (consumes || self.chance(70)).into();
        let mut elements: Vec<Expr> = vec![class.repeated(Count::Between(least, None))];
        if self.chance(15) {
            elements.push(Expr::Not(Box::new(self.literal(1, true))));
        }
        elements.extend(self.chance(25).then_some(Expr::Cut));
        elements
    }
}
