(* Top-down merge sort with a comparison function. *)
let random_list seed n =
  let rec go seed n acc =
    if n = 0 then acc
    else go ((seed * 1103515245 + 12345) land 0x3fffffff) (n - 1) (seed lsr 8 :: acc)
  in
  go seed n []

let rec split = function
  | a :: b :: rest -> let left, right = split rest in (a :: left, b :: right)
  | short -> (short, [])

let rec merge before left right =
  match left, right with
  | [], rest | rest, [] -> rest
  | a :: more, b :: _ when before a b -> a :: merge before more right
  | _, b :: more -> b :: merge before left more

let rec sort before = function
  | ([] | [ _ ]) as l -> l
  | l ->
    let left, right = split l in
    merge before (sort before left) (sort before right)

let checksum = List.fold_left (fun sum x -> (sum * 31 + x) land 0xffffff) 0

let () =
  List.iter
    (fun seed ->
       let sorted = sort (fun (a : int) b -> a <= b) (random_list seed 40_000) in
       print_int (checksum sorted); print_newline ())
    (List.init 20 (fun i -> i + 1))
