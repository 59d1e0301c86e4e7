(* A map from integers as an AVL tree, with insertion, lookup and removal. *)
type 'a tree = Empty | Node of 'a tree * int * 'a * 'a tree * int

let height = function Empty -> 0 | Node (_, _, _, _, h) -> h
let node l k v r = Node (l, k, v, r, 1 + max (height l) (height r))

let balance l k v r =
  if height l > height r + 1 then
    match l with
    | Node (ll, lk, lv, lr, _) when height ll >= height lr ->
      node ll lk lv (node lr k v r)
    | Node (ll, lk, lv, Node (a, mk, mv, b, _), _) ->
      node (node ll lk lv a) mk mv (node b k v r)
    | _ -> failwith "balance"
  else if height r > height l + 1 then
    match r with
    | Node (rl, rk, rv, rr, _) when height rr >= height rl ->
      node (node l k v rl) rk rv rr
    | Node (Node (a, mk, mv, b, _), rk, rv, rr, _) ->
      node (node l k v a) mk mv (node b rk rv rr)
    | _ -> failwith "balance"
  else node l k v r

let rec add key value = function
  | Empty -> node Empty key value Empty
  | Node (l, k, v, r, h) ->
    if key = k then Node (l, k, value, r, h)
    else if key < k then balance (add key value l) k v r
    else balance l k v (add key value r)

let rec find key = function
  | Empty -> None
  | Node (l, k, v, r, _) -> if key = k then Some v else find key (if key < k then l else r)

let rec take_least = function
  | Empty -> failwith "take_least"
  | Node (Empty, k, v, r, _) -> (k, v, r)
  | Node (l, k, v, r, _) ->
    let least, value, l = take_least l in
    (least, value, balance l k v r)

let rec remove key = function
  | Empty -> Empty
  | Node (l, k, v, r, _) when key < k -> balance (remove key l) k v r
  | Node (l, k, v, r, _) when key > k -> balance l k v (remove key r)
  | Node (l, _, _, Empty, _) -> l
  | Node (l, _, _, r, _) -> let k, v, r = take_least r in balance l k v r

let rec fold f tree acc =
  match tree with Empty -> acc | Node (l, k, v, r, _) -> fold f r (f k v (fold f l acc))

let rec churn steps seed tree =
  if steps = 0 then tree
  else
    let seed = (seed * 48271) mod 2147483647 in
    let key = seed mod 50_000 in
    churn (steps - 1) seed
      (match find key tree with
       | Some count when count > 2 -> remove key tree
       | Some count -> add key (count + 1) tree
       | None -> add key 1 tree)

let () =
  let tree = churn 500_000 1 Empty in
  print_int (height tree); print_string " ";
  print_int (fold (fun k v sum -> sum + k * v) tree 0); print_newline ()
