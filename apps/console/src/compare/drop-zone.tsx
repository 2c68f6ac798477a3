import type { VNode } from 'preact';

interface Props {
  readonly label: string;
  readonly hint: string;
  readonly files: readonly File[];
  readonly takesMany?: boolean;
  readonly onFiles: (files: File[]) => void;
}

export function DropZone({ label, hint, files, takesMany = false, onFiles }: Props): VNode {
  function take(given: FileList | null | undefined): void {
    if (given?.length) onFiles([...given].slice(0, takesMany ? undefined : 1));
  }
  return (
    <label
      class="drop"
      onDragOver={(event) => {
        event.preventDefault();
      }}
      onDrop={(event) => {
        event.preventDefault();
        take(event.dataTransfer?.files);
      }}
    >
      <strong>{label}</strong>
      {files.length > 0 ? files.map(({ name }) => <span>{name}</span>) : <span class="hint">{hint}</span>}
      <input
        type="file"
        aria-label={label}
        multiple={takesMany}
        onChange={(event) => {
          take(event.currentTarget.files);
          // So that the same file can be chosen again after it was saved anew.
          event.currentTarget.value = '';
        }}
      />
    </label>
  );
}
