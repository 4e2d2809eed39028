data Tree = Leaf Int | Fork Tree Tree

build :: Int -> Int -> Tree
build depth seed
  | depth == 0 = Leaf seed
  | otherwise =
      Fork (build (depth - 1) (seed * 48271 `rem` 2147483647)) (build (depth - 1) (seed * 16807 `rem` 2147483647))

smaller :: Int -> Int -> Int
smaller a b = if a < b then a else b

replace least (Leaf n) = (Leaf least, n)
replace least (Fork left right) =
  let a = replace least left
      b = replace least right
   in (Fork (fst a) (fst b), smaller (snd a) (snd b))

flatten tree = let both = replace (snd both) tree in fst both

total (Leaf n) = n
total (Fork left right) = total left + total right

rounds :: Int -> Int
rounds n = if n == 0 then 0 else total (flatten (build 13 n)) + rounds (n - 1)

zipAdd :: [Int] -> [Int] -> [Int]
zipAdd (x : xs) (y : ys) = ((x + y) `rem` 1000000007) : zipAdd xs ys
zipAdd _ _ = []

pad :: Int -> [Int] -> [Int]
pad n list = if n == 0 then list else 0 : pad (n - 1) list

partitions :: Int -> [Int]
partitions largest
  | largest == 0 = let zeros = 0 : zeros in 1 : zeros
  | otherwise = let ways = zipAdd (partitions (largest - 1)) (pad largest ways) in ways

digest :: Int -> Int -> [Int] -> Int
digest h n (x : rest) | n > 0 && h >= 0 = digest ((h * 31 + x) `rem` 1000000007) (n - 1) rest
digest h _ _ = h

main = do
  print (rounds 120)
  print (digest 0 30000 (partitions 100))
