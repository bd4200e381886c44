use std::ops::Index;

/// Lists of numbers, one for each key from 0 up, packed into one array.
#[derive(Clone, Debug, PartialEq)]
pub struct Groups {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Groups {
    /// No lists yet, with room for `items` numbers.
    pub fn with_capacity(items: usize) -> Self {
        Self {
            starts: vec![0],
            items: Vec::with_capacity(items),
        }
    }

    /// For each of `key_count` keys, the positions in `keys` where it stands, in order.
    pub fn by_key(key_count: usize, keys: impl Iterator<Item = u32> + Clone) -> Self {
        let mut starts = vec![0u32; key_count + 2];
        for key in keys.clone() {
            starts[key as usize + 2] += 1;
        }
        for at in 2..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut items = vec![0; starts[key_count + 1] as usize];
        for (item, key) in keys.enumerate() {
            let free = &mut starts[key as usize + 1];
            items[*free as usize] = item as u32;
            *free += 1;
        }
        starts.pop();
        Self { starts, items }
    }

    /// The same lists with each number changed.
    pub fn map(mut self, change: impl Fn(u32) -> u32) -> Self {
        self.items.iter_mut().for_each(|item| *item = change(*item));
        self
    }

    /// Adds a list at the next key.
    pub fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are no groups.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every list, by key.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.len() as u32).map(|key| &self[key])
    }

    /// The list of `key`, for reordering.
    pub fn get_mut(&mut self, key: u32) -> &mut [u32] {
        let key = key as usize;
        &mut self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

impl Index<u32> for Groups {
    type Output = [u32];

    #[inline]
    fn index(&self, key: u32) -> &[u32] {
        let key = key as usize;
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
