//! The last values of a recurrence.

/// Old values are dropped only once this many have gathered, so that dropping costs little.
const SLACK: usize = 1024;

#[derive(Clone)]
pub(super) struct Recent<T> {
    values: Vec<T>,
    order: usize,
}

impl<T> FromIterator<T> for Recent<T> {
    /// The whole state, oldest first.
    fn from_iter<I: IntoIterator<Item = T>>(state: I) -> Self {
        let values = Vec::from_iter(state);
        Self {
            order: values.len(),
            values,
        }
    }
}

impl<T> Recent<T> {
    pub(super) fn order(&self) -> usize {
        self.order
    }

    /// x_(n−`lag`), where x_n is the value to be pushed next.
    #[inline]
    pub(super) fn back(&self, lag: usize) -> &T {
        &self.values[self.values.len() - lag]
    }

    #[inline]
    pub(super) fn push(&mut self, value: T) {
        if self.values.len() == 2 * self.order + SLACK {
            self.values.drain(..self.order + SLACK);
        }
        self.values.push(value);
    }

    /// Replaces the whole state, oldest first.
    pub(super) fn refill(&mut self, state: impl Iterator<Item = T>) {
        self.values.clear();
        self.values.extend(state);
    }

    /// Oldest first.
    pub(super) fn state(&self) -> &[T] {
        &self.values[self.values.len() - self.order..]
    }

    /// [`Self::state`] in a wider type.
    pub(super) fn widened<W>(&self) -> Vec<W>
    where
        T: Clone + Into<W>,
    {
        self.state().iter().cloned().map(Into::into).collect()
    }
}
