//! The types of both dialects, and their unification.
//!
//! Types form a graph. The *level* of a node is at least that of each unknown in it: the number of
//! definitions around the place that made the unknown. `μ` binds by de Bruijn index, and an unknown
//! only ever stands for a closed type. So that inference takes near-linear time, the occurs check
//! looks only nearby, and [`Types::has_cycle`] finds the rest at the end.

use landin_format::with_stack;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type(u32);

/// How many definitions enclose a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(pub u32);

impl Level {
    /// Of the parts of a type scheme that each use copies.
    pub const GENERAL: Level = Level(u32::MAX);
}

/// The outermost constructor of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form<'a> {
    Unknown,
    /// A variable that the program names. It equals only itself.
    Rigid(&'a str),
    Int,
    Bool,
    Unit,
    Void,
    Pair,
    Sum,
    Function,
    Ref,
    Later,
    Mu,
    Bound(u32),
}

pub(crate) type Parts = SmallVec<[Type; 2]>;

#[derive(Debug)]
struct Node<'a> {
    form: Form<'a>,
    parts: Parts,
    /// Another node that unification made this one equal to.
    link: Option<Type>,
    level: Level,
    /// How many enclosing `μ`s it needs to be closed.
    reach: u32,
}

/// Why two types cannot be made equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clash {
    /// These parts differ: the found one, and the expected one.
    Differ(Type, Type),
    /// A type would contain itself.
    Cycle,
}

/// The types grew far beyond the size of the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge;

/// Says what a node at a depth of `μ`s becomes, or that its parts are to be rewritten.
type Rewrite<'r, 'a> = dyn FnMut(&mut Types<'a>, Type, u32) -> Result<Option<Type>, TooLarge> + 'r;

#[derive(Debug)]
pub(crate) struct Types<'a> {
    nodes: Vec<Node<'a>>,
    /// How many more nodes may be copied or searched.
    budget: usize,
}

impl<'a> Types<'a> {
    /// How many nodes the occurs check looks at.
    const NEARBY: usize = 64;

    pub fn new(text_size: usize) -> Self {
        Self { nodes: Vec::new(), budget: 1_000_000 + 8 * text_size }
    }

    pub fn variable(&mut self, form: Form<'a>, level: Level) -> Type {
        let variable = self.make(form, &[]);
        self.node_mut(variable).level = level;
        variable
    }

    pub fn make(&mut self, form: Form<'a>, parts: &[Type]) -> Type {
        let parts: Parts = parts.iter().map(|&part| self.resolve(part)).collect();
        let level = parts.iter().map(|&part| self.node(part).level).max().unwrap_or_default();
        let reach = parts.iter().map(|&part| self.node(part).reach).max().unwrap_or(0);
        let reach = match form {
            Form::Bound(index) => index + 1,
            Form::Mu => reach.saturating_sub(1),
            _ => reach,
        };
        self.nodes.push(Node { form, parts, link: None, level, reach });
        Type(self.nodes.len() as u32 - 1)
    }

    fn node(&self, node: Type) -> &Node<'a> {
        &self.nodes[node.0 as usize]
    }

    fn node_mut(&mut self, node: Type) -> &mut Node<'a> {
        &mut self.nodes[node.0 as usize]
    }

    /// The node that stands for all that were made equal to this one.
    pub fn resolve(&mut self, mut node: Type) -> Type {
        let mut root = node;
        while let Some(next) = self.node(root).link {
            root = next;
        }
        while let Some(next) = self.node(node).link {
            self.node_mut(node).link = Some(root);
            node = next;
        }
        root
    }

    pub fn view(&mut self, node: Type) -> (Form<'a>, Parts) {
        let node = self.resolve(node);
        (self.node(node).form, self.node(node).parts.clone())
    }

    pub fn is_closed(&self, node: Type) -> bool {
        self.node(node).reach == 0
    }

    pub fn unify(&mut self, found: Type, expected: Type) -> Result<(), Clash> {
        let (found, expected) = (self.resolve(found), self.resolve(expected));
        let ((form, parts), (other_form, other_parts)) = (self.view(found), self.view(expected));
        let differ = Clash::Differ(found, expected);
        match (form, other_form) {
            _ if found == expected => return Ok(()),
            (Form::Unknown, _) => return self.solve(found, expected, differ),
            (_, Form::Unknown) => return self.solve(expected, found, differ),
            (Form::Rigid(_), _) => return Err(differ),
            _ if form != other_form => return Err(differ),
            _ => {}
        }
        // The link is made last, so that a clash shows two types. On a cycle the budget ends this.
        self.spend().map_err(|TooLarge| Clash::Cycle)?;
        for (part, other) in parts.into_iter().zip(other_parts) {
            with_stack(|| self.unify(part, other))?;
        }
        let (found, expected) = (self.resolve(found), self.resolve(expected));
        if found != expected {
            self.node_mut(expected).level = self.node(found).level.min(self.node(expected).level);
            self.node_mut(found).link = Some(expected);
        }
        Ok(())
    }

    fn solve(&mut self, unknown: Type, solution: Type, differ: Clash) -> Result<(), Clash> {
        let mut nearby = SmallVec::<[Type; 16]>::from_slice(&[solution]);
        for _ in 0..Self::NEARBY {
            let Some(node) = nearby.pop() else { break };
            if self.resolve(node) == unknown {
                return Err(Clash::Cycle);
            }
            nearby.extend(self.view(node).1);
        }
        if !self.is_closed(solution) {
            return Err(differ);
        }
        let level = self.node(unknown).level;
        let mut pending = SmallVec::<[Type; 16]>::from_slice(&[solution]);
        while let Some(node) = pending.pop() {
            let node = self.resolve(node);
            let node = self.node_mut(node);
            match node.form {
                _ if node.level <= level => {}
                Form::Rigid(_) => return Err(differ),
                _ => {
                    node.level = level;
                    pending.extend_from_slice(&node.parts);
                }
            }
        }
        self.node_mut(unknown).link = Some(solution);
        Ok(())
    }

    /// Makes general the variables that only a definition deeper than `outer` knows.
    pub fn generalize(&mut self, node: Type, outer: Level) -> Level {
        let node = self.resolve(node);
        let level = self.node(node).level;
        if level <= outer || level == Level::GENERAL {
            return level;
        }
        self.node_mut(node).level = Level::GENERAL;
        let parts = self.view(node).1.into_iter();
        let level = parts.map(|part| with_stack(|| self.generalize(part, outer))).max();
        self.node_mut(node).level = level.unwrap_or(Level::GENERAL);
        self.node(node).level
    }

    /// A copy of a scheme with new unknowns for its general variables.
    pub fn instantiate(&mut self, scheme: Type, level: Level) -> Result<Type, TooLarge> {
        let mut unknowns = FxHashMap::default();
        self.rewrite(scheme, &mut |types, node, _| {
            Ok(match types.node(node) {
                general if general.level != Level::GENERAL => Some(node),
                general if !general.parts.is_empty() => None,
                _ => Some(
                    *unknowns.entry(node).or_insert_with(|| types.variable(Form::Unknown, level)),
                ),
            })
        })
    }

    /// The body of an abbreviation, with arguments for its parameters.
    pub fn expand(&mut self, body: Type, arguments: &[(Type, Type)]) -> Result<Type, TooLarge> {
        self.rewrite(body, &mut |types, node, depth| match arguments
            .iter()
            .find(|(parameter, _)| *parameter == node)
        {
            Some(&(_, argument)) => types.shift(argument, depth).map(Some),
            None => Ok((types.node(node).level != Level::GENERAL).then_some(node)),
        })
    }

    /// A type as it reads under so many more `μ`s.
    fn shift(&mut self, node: Type, count: u32) -> Result<Type, TooLarge> {
        self.rewrite(node, &mut |types, node, depth| {
            Ok(match types.node(node).form {
                _ if types.node(node).reach <= depth => Some(node),
                Form::Bound(index) => Some(types.make(Form::Bound(index + count), &[])),
                _ => None,
            })
        })
    }

    /// The body of a closed `μ` type, with that type for its variable.
    pub fn unroll(&mut self, recursive: Type) -> Result<Type, TooLarge> {
        let body = self.view(recursive).1[0];
        self.rewrite(body, &mut |types, node, depth| {
            Ok(match types.node(node).form {
                _ if types.node(node).reach <= depth => Some(node),
                Form::Bound(_) => Some(recursive),
                _ => None,
            })
        })
    }

    /// Whether the variable of the nearest `μ` around `body` occurs only under `later`.
    pub fn is_guarded(&mut self, body: Type) -> Result<bool, TooLarge> {
        let mut guarded = true;
        self.rewrite(body, &mut |types, node, depth| {
            let Node { form, reach, .. } = *types.node(node);
            guarded &= form != Form::Bound(depth);
            Ok((form == Form::Later || reach <= depth).then_some(node))
        })?;
        Ok(guarded)
    }

    fn rewrite(&mut self, root: Type, rule: &mut Rewrite<'_, 'a>) -> Result<Type, TooLarge> {
        self.rewrite_at(root, 0, rule, &mut FxHashMap::default())
    }

    fn rewrite_at(
        &mut self,
        node: Type,
        depth: u32,
        rule: &mut Rewrite<'_, 'a>,
        done: &mut FxHashMap<(Type, u32), Type>,
    ) -> Result<Type, TooLarge> {
        let node = self.resolve(node);
        if let Some(&copy) = done.get(&(node, depth)) {
            return Ok(copy);
        }
        if let Some(replacement) = rule(self, node, depth)? {
            return Ok(replacement);
        }
        self.spend()?;
        let (form, mut parts) = self.view(node);
        let inner = depth + u32::from(form == Form::Mu);
        for part in &mut parts {
            *part = with_stack(|| self.rewrite_at(*part, inner, rule, done))?;
        }
        let copy = self.make(form, &parts);
        done.insert((node, depth), copy);
        Ok(copy)
    }

    fn spend(&mut self) -> Result<(), TooLarge> {
        self.budget = self.budget.checked_sub(1).ok_or(TooLarge)?;
        Ok(())
    }

    /// Whether any type contains itself.
    pub fn has_cycle(&mut self) -> bool {
        // Peels off the nodes that nothing holds; only a cycle can remain.
        let all = (0..self.nodes.len() as u32).map(Type);
        let roots: Vec<Type> = all.filter(|&node| self.node(node).link.is_none()).collect();
        let mut holders = vec![0_u32; self.nodes.len()];
        for &node in &roots {
            for part in self.view(node).1 {
                holders[self.resolve(part).0 as usize] += 1;
            }
        }
        let mut free: Vec<Type> =
            roots.into_iter().filter(|node| holders[node.0 as usize] == 0).collect();
        while let Some(node) = free.pop() {
            for part in self.view(node).1 {
                let part = self.resolve(part);
                holders[part.0 as usize] -= 1;
                free.extend((holders[part.0 as usize] == 0).then_some(part));
            }
        }
        holders.iter().any(|&count| count > 0)
    }
}
