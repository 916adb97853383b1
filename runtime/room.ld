/* Leaves addresses free for a program between the image's code and its data. They take no space in
   the file. valgrind reads line tables only for code that lies before the data. */
SECTIONS { . = . + 0x4000000; } INSERT BEFORE .preinit_array;
