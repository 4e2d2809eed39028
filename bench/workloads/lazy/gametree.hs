import Prelude hiding (map)

data Tree a = Node a [Tree a]

map _ [] = []
map f (x : rest) = f x : map f rest

range :: Int -> Int -> [Int]
range low high = if low > high then [] else low : range (low + 1) high

unfold moves position = Node position (map (unfold moves) (moves position))

mapTree f (Node x children) = Node (f x) (map (mapTree f) children)

prune :: Int -> Tree a -> Tree a
prune depth (Node x children) = Node x (if depth == 0 then [] else map (prune (depth - 1)) children)

moves :: Int -> [Int]
moves position = map (\k -> (position + k * 7919) * 48271 `rem` 2147483647) (range 1 (4 + position `rem` 4))

score :: Int -> Int
score position = position `quot` 16 `rem` 2001 - 1000

best :: Int -> Int -> Tree Int -> Int
best _ _ (Node value []) = value
best alpha beta (Node _ children) = scan alpha children
  where
    scan alpha [] = alpha
    scan alpha (child : rest) =
      let value = negate (best (negate beta) (negate alpha) child)
       in if value >= beta then beta else scan (if value > alpha then value else alpha) rest

main = print (best (-1001) 1001 (mapTree score (prune 11 (unfold moves 1))))
