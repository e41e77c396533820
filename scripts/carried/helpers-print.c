// SPDX-License-Identifier: GPL-2.0
/*
 * The crate prints through %pA, which a kernel with Rust off lacks. A kernel with
 * Rust on would read the arguments as its own compiler lays them out. So these
 * replace the functions that get a %pA, and have the carried crate make the text.
 */

/* Writes what fits before end, and returns where the whole text would end. */
char *rust_fmt_argument(char *start, char *end, const void *arguments);

/* printk() cuts a message at this length too. */
#define MESSAGE_SIZE	1024

/* Takes the next argument, which is the one for %pA. */
static const char *format_message(char *text, va_list *list)
{
	char *last = text + MESSAGE_SIZE - 1;

	*min(rust_fmt_argument(text, last, va_arg(*list, const void *)), last) = '\0';
	return text;
}

/* The format is a level of two bytes, perhaps "%s: " for the module's name, and "%pA". */
__rust_helper int rust_helper__printk(const char *format, ...)
{
	bool named = !strncmp(format + 2, "%s", 2);
	char text[MESSAGE_SIZE];
	const char *name;
	va_list list;

	va_start(list, format);
	name = named ? va_arg(list, const char *) : "";
	format_message(text, &list);
	va_end(list);
	return _printk("%.2s%s%s%s", format, name, named ? ": " : "", text);
}

/* The format is "%pA". */
__rust_helper void rust_helper__dev_printk(const char *level, const struct device *dev,
					   const char *format, ...)
{
	char text[MESSAGE_SIZE];
	va_list list;

	va_start(list, format);
	_dev_printk(level, dev, "%s", format_message(text, &list));
	va_end(list);
}

/* The format is "%pA\n". */
__rust_helper int rust_helper_dev_err_probe(const struct device *dev, int error,
					    const char *format, ...)
{
	char text[MESSAGE_SIZE];
	va_list list;

	va_start(list, format);
	dev_err_probe(dev, error, "%s\n", format_message(text, &list));
	va_end(list);
	return error;
}

/* The format is "%pA". After an overflow, the core calls again with a larger buffer. */
__rust_helper void rust_helper_seq_printf(struct seq_file *seq, const char *format, ...)
{
	size_t room, length;
	va_list list;
	char *start;

	room = seq_get_buf(seq, &start);
	va_start(list, format);
	length = rust_fmt_argument(start, start + room, va_arg(list, const void *)) - start;
	va_end(list);
	seq_commit(seq, length < room ? length : -1);
}
