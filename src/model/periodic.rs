//! Eventually periodic sequences of natural numbers.

/// A finite one has no period.
#[derive(Clone, Debug, PartialEq)]
pub struct Periodic {
    pub head: Vec<usize>,
    pub period: Vec<usize>,
}

impl Periodic {
    /// With the shortest head and period. Zeros at the end go, so that it is finite if it can be.
    pub fn new(mut head: Vec<usize>, mut period: Vec<usize>) -> Self {
        let repeats = |length: &usize| {
            period.len().is_multiple_of(*length) && period.chunks(*length).all(|part| part == &period[..*length])
        };
        period.truncate((1..period.len()).find(repeats).unwrap_or(period.len()));
        while head.pop_if(|last| period.last() == Some(last)).is_some() {
            period.rotate_right(1);
        }
        if period.iter().all(|&term| term == 0) {
            period.clear();
            while head.pop_if(|last| *last == 0).is_some() {}
        }
        Self { head, period }
    }

    /// The terms of the head and of one period.
    pub fn len(&self) -> usize {
        self.head.len() + self.period.len()
    }

    /// From 0. A finite one goes on with zeros.
    pub fn term(&self, index: usize) -> usize {
        match index.checked_sub(self.head.len()) {
            None => self.head[index],
            Some(_) if self.period.is_empty() => 0,
            Some(past) => self.period[past % self.period.len()],
        }
    }

    /// The first index from which the sequence is the same as from this one.
    pub fn first_like(&self, index: usize) -> usize {
        if index < self.len() || self.period.is_empty() {
            index
        } else {
            self.head.len() + (index - self.head.len()) % self.period.len()
        }
    }

    pub fn suffix(&self, start: usize) -> Self {
        let head = (start..self.head.len()).map(|index| self.term(index)).collect();
        let first = start.max(self.head.len());
        Self { head, period: (first..first + self.period.len()).map(|index| self.term(index)).collect() }
    }
}

impl std::fmt::Display for Periodic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let separator = if self.head.iter().chain(&self.period).any(|&term| term > 9) { "," } else { "" };
        let joined = |terms: &[usize]| terms.iter().map(usize::to_string).collect::<Vec<_>>().join(separator);
        let period = (!self.period.is_empty()).then(|| format!("({})", joined(&self.period)));
        let parts: Vec<String> =
            (!self.head.is_empty()).then(|| joined(&self.head)).into_iter().chain(period).collect();
        f.write_str(&parts.join(separator))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_takes_its_shortest_form() {
        let shortest = |head: &[usize], period: &[usize]| Periodic::new(head.to_vec(), period.to_vec()).to_string();
        assert_eq!(
            [shortest(&[2, 1], &[1, 1]), shortest(&[3, 1, 2], &[1, 2]), shortest(&[1, 1, 0], &[0])],
            ["2(1)", "3(12)", "11"]
        );
        assert_eq!(Periodic::new(vec![3], vec![1, 12]).suffix(2).to_string(), "(12,1)");
    }
}
