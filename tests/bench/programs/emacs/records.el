;;; records.el --- Holds buffers of text  -*- lexical-binding: t -*-
;; SPDX-License-Identifier: GPL-2.0-or-later
;; Takes a text file and a count of screens, each of 4 KiB. For each number that it reads, it counts that screen's lines.

(let* ((screen 4096)
       (screens-a-buffer 500)
       (file (pop command-line-args-left))
       (count (string-to-number (pop command-line-args-left)))
       (buffers (make-vector (1+ (/ count screens-a-buffer)) nil)))
  (dotimes (i (length buffers))
    (with-current-buffer (aset buffers i (generate-new-buffer " text"))
      (set-buffer-multibyte nil)
      (insert-file-contents-literally file nil 0 (* screen screens-a-buffer))))
  (while t
    (let* ((number (string-to-number (condition-case nil (read-from-minibuffer "") (error (kill-emacs)))))
           (start (1+ (* screen (% number screens-a-buffer)))))
      (with-current-buffer (aref buffers (/ number screens-a-buffer))
        (send-string-to-terminal (if (> (count-lines start (+ start screen)) 1) "ok\n" "bad\n"))))))
