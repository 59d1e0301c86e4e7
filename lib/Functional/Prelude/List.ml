(* Functions are applied to elements in the same order as in OCaml's List.
   A recursive call under a constructor is compiled as a loop, so nothing here
   needs a deep stack. Whatever can be is written with the combinators that
   deforestation knows. *)

let rec fold_left f acc l =
  match l with [] -> acc | x :: rest -> fold_left f (f acc x) rest

let _fold_lefti f acc l =
  let rec loop i acc l =
    match l with [] -> acc | x :: rest -> loop (i + 1) (f i acc x) rest
  in
  loop 0 acc l

let rec rev_append l acc =
  match l with [] -> acc | x :: rest -> rev_append rest (x :: acc)

let rev l = rev_append l []

(* Deforestation can hand this a longer list than the program did, so past
   some depth it stops using the stack. *)
let fold_right f l last =
  let rec from depth l =
    match l with
    | [] -> last
    | x :: rest ->
      if _by_need || depth < 100_000 then f x (from (depth + 1) rest)
      else fold_left (fun acc x -> f x acc) last (rev l)
  in
  from 0 l

let rec map f l =
  match l with [] -> [] | x :: rest -> let y = f x in y :: map f rest

let mapi f l =
  let rec from i l =
    match l with [] -> [] | x :: rest -> let y = f i x in y :: from (i + 1) rest
  in
  from 0 l

let rec filter keep l =
  match l with
  | [] -> []
  | x :: rest -> if keep x then x :: filter keep rest else filter keep rest

let rec filter_map f l =
  match l with
  | [] -> []
  | x :: rest ->
    match f x with None -> filter_map f rest | Some y -> y :: filter_map f rest

let concat_map f l =
  let rec from pending l =
    match pending with
    | y :: more -> y :: from more l
    | [] -> match l with [] -> [] | x :: rest -> from (f x) rest
  in
  from [] l

let _tabulate f n =
  let rec from i = if i >= n then [] else let y = f i in y :: from (i + 1) in
  from 0

let init n f =
  if n < 0 then invalid_arg "List.init";
  _tabulate f n

let append front back = front @ back
let concat lists = concat_map (fun l -> l) lists
let flatten = concat
let cons x l = x :: l
let rev_map f l = rev (map f l)
let length l = fold_left (fun n _ -> n + 1) 0 l

let iter f l =
  let rec by_need l = match l with [] -> () | x :: rest -> f x; by_need rest in
  if _by_need then by_need l else fold_left (fun () x -> f x) () l

let iteri f l =
  let rec by_need i l =
    match l with [] -> () | x :: rest -> f i x; by_need (i + 1) rest
  in
  if _by_need then by_need 0 l else _fold_lefti (fun i () x -> f i x) () l

let hd l = match l with [] -> failwith "hd" | x :: _ -> x
let tl l = match l with [] -> failwith "tl" | _ :: rest -> rest

let nth l n =
  let rec skip l n =
    match l with
    | [] -> failwith "nth"
    | x :: rest -> if n = 0 then x else skip rest (n - 1)
  in
  if n < 0 then invalid_arg "List.nth" else skip l n

let rec exists test l =
  match l with [] -> false | x :: rest -> test x || exists test rest

let rec for_all test l =
  match l with [] -> true | x :: rest -> test x && for_all test rest

let mem wanted l = exists (fun x -> compare x wanted = 0) l

let rec find_opt test l =
  match l with
  | [] -> None
  | x :: rest -> if test x then Some x else find_opt test rest

let find test l =
  match find_opt test l with Some x -> x | None -> _raise "Not_found"

let rec assoc_opt key l =
  match l with
  | [] -> None
  | (k, v) :: rest -> if compare k key = 0 then Some v else assoc_opt key rest

let assoc key l =
  match assoc_opt key l with Some v -> v | None -> _raise "Not_found"

let partition test l =
  let sort (yes, no) x = if test x then (x :: yes, no) else (yes, x :: no) in
  let yes, no = fold_left sort ([], []) l in
  (rev yes, rev no)

let rec map2 f left right =
  match left, right with
  | [], [] -> []
  | a :: left, b :: right -> let y = f a b in y :: map2 f left right
  | _ -> invalid_arg "List.map2"

let rec combine left right =
  match left, right with
  | [], [] -> []
  | a :: left, b :: right -> let y = (a, b) in y :: combine left right
  | _ -> invalid_arg "List.combine"

let split pairs = (map fst pairs, map snd pairs)
