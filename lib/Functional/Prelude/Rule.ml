(* The right-hand sides of deforestation. Rule.c__p stands for the consumer c
   applied to the result of the producer p. It takes the other arguments of c,
   and then all those of p. FusionRules.cpp says when each one is allowed. *)

let _count_up f acc n =
  let rec loop acc i = if i >= n then acc else loop (f acc i) (i + 1) in
  loop acc 0

let _count_down f n acc =
  let rec loop i acc = if i <= 0 then acc else loop (i - 1) (f (i - 1) acc) in
  loop n acc

let _filter_tabulate f n =
  let rec from i =
    if i >= n then []
    else match f i with None -> from (i + 1) | Some y -> y :: from (i + 1)
  in
  from 0

let _keep test x = if test x then Some x else None
let _push f acc x = match f x with None -> acc | Some y -> y :: acc

(* fold_left *)
let foldl__map f a g l = List.fold_left (fun a x -> f a (g x)) a l
let foldl__mapi f a g l = List._fold_lefti (fun i a x -> f a (g i x)) a l
let foldl__filter f a p l =
  List.fold_left (fun a x -> if p x then f a x else a) a l
let foldl__filter_map f a g l =
  List.fold_left (fun a x -> match g x with None -> a | Some y -> f a y) a l
let foldl__concat_map f a g l =
  List.fold_left (fun a x -> List.fold_left f a (g x)) a l
let foldl__tabulate f a g n = _count_up (fun a i -> f a (g i)) a n
let foldl__append f a front back =
  List.fold_left f (List.fold_left f a front) back
let foldl__rev f a l = List.fold_right (fun x a -> f a x) l a
let foldl__to_list f a t = Tree.fold f a t

(* fold_left with an index. Behind a producer that drops or adds elements, the
   index is not the position in the source, so it becomes a counter. *)
let foldli__map f a g l = List._fold_lefti (fun i a x -> f i a (g x)) a l
let foldli__mapi f a g l = List._fold_lefti (fun i a x -> f i a (g i x)) a l
let foldli__tabulate f a g n = _count_up (fun a i -> f i a (g i)) a n
let _counting f a l =
  snd (List.fold_left (fun (i, a) x -> (i + 1, f i a x)) (0, a) l)
let foldli__filter f a p l = _counting f a (List.filter p l)
let foldli__filter_map f a g l = _counting f a (List.filter_map g l)
let foldli__concat_map f a g l = _counting f a (List.concat_map g l)
let foldli__append f a front back = _counting f a (front @ back)
let foldli__to_list f a t = _counting f a (Tree.to_list t)

(* fold_right *)
let foldr__map f a g l = List.fold_right (fun x a -> f (g x) a) l a
let foldr__filter f a p l =
  List.fold_right (fun x a -> if p x then f x a else a) l a
let foldr__filter_map f a g l =
  List.fold_right (fun x a -> match g x with None -> a | Some y -> f y a) l a
let foldr__concat_map f a g l =
  List.fold_right (fun x a -> List.fold_right f (g x) a) l a
let foldr__tabulate f a g n = _count_down (fun i a -> f (g i) a) n a
let foldr__append f a front back =
  List.fold_right f front (List.fold_right f back a)
let foldr__rev f a l = List.fold_left (fun a x -> f x a) a l

(* map and mapi *)
let map__map f g l = List.map (fun x -> f (g x)) l
let map__mapi f g l = List.mapi (fun i x -> f (g i x)) l
let map__tabulate f g n = List._tabulate (fun i -> f (g i)) n
let map__filter f p l =
  List.filter_map (fun x -> if p x then Some (f x) else None) l
let map__filter_map f g l =
  List.filter_map (fun x -> match g x with None -> None | Some y -> Some (f y)) l
let map__rev f l = List.fold_left (fun acc x -> f x :: acc) [] l
let mapi__map f g l = List.mapi (fun i x -> f i (g x)) l
let mapi__mapi f g l = List.mapi (fun i x -> f i (g i x)) l
let mapi__tabulate f g n = List._tabulate (fun i -> f i (g i)) n

(* filter and filter_map *)
let filter__filter p q l = List.filter (fun x -> q x && p x) l
let filter__map p g l = List.filter_map (fun x -> _keep p (g x)) l
let filter__filter_map p g l =
  List.filter_map (fun x -> match g x with None -> None | Some y -> _keep p y) l
let filter__tabulate p g n = _filter_tabulate (fun i -> _keep p (g i)) n
let filter__rev p l = List.fold_left (_push (_keep p)) [] l
let filter_map__map f g l = List.filter_map (fun x -> f (g x)) l
let filter_map__filter f p l =
  List.filter_map (fun x -> if p x then f x else None) l
let filter_map__filter_map f g l =
  List.filter_map (fun x -> match g x with None -> None | Some y -> f y) l
let filter_map__tabulate f g n = _filter_tabulate (fun i -> f (g i)) n
let filter_map__rev f l = List.fold_left (_push f) [] l
let concat_map__map f g l = List.concat_map (fun x -> f (g x)) l
let concat_map__filter f p l =
  List.concat_map (fun x -> if p x then f x else []) l

(* A reversal moves towards the source, where it may cancel. What is left of it
   at the end becomes a fold. *)
let rev__rev l = l
let rev__tabulate g n = List._tabulate (fun i -> g (n - 1 - i)) n
let rev__map g l = List.map g (List.rev l)
let rev__filter p l = List.filter p (List.rev l)
let rev__filter_map g l = List.filter_map g (List.rev l)
let _reversed l = List.fold_left (fun acc x -> x :: acc) [] l
let late_rev__map g l = _reversed (List.map g l)
let late_rev__mapi g l = _reversed (List.mapi g l)
let late_rev__filter p l = _reversed (List.filter p l)
let late_rev__filter_map g l = _reversed (List.filter_map g l)
let late_rev__concat_map g l = _reversed (List.concat_map g l)
let late_rev__tabulate g n = _reversed (List._tabulate g n)
let late_rev__append front back = _reversed (front @ back)
let late_rev__to_list t = _reversed (Tree.to_list t)

(* Trees. from_list (to_list t) has another shape than t, so it has no rule. *)
let tree_map__tree_map f g t = Tree.map (fun x -> f (g x)) t
let tree_map__from_list f l = Tree.from_list (List.map f l)
let tree_fold__tree_map f a g t = Tree.fold (fun a x -> f a (g x)) a t
let tree_fold__from_list f a l = List.fold_left f a l
let to_list__tree_map g t = List.map g (Tree.to_list t)
let to_list__from_list l = l
